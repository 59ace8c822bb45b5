<?xml version="1.0" encoding="UTF-8"?>
<testsuite name="demo.SignTest" tests="7" skipped="2" failures="3" errors="0" timestamp="2026-12-18T23:43:26" hostname="vm" time="0.045">
  <properties/>
  <testcase name="passes" classname="demo.SignTest" time="0.019"/>
  <testcase name="printsMarkup" classname="demo.SignTest" time="0.0"/>
  <testcase name="fails" classname="demo.SignTest" time="0.015">
    <failure message="java.lang.AssertionError: expected:&lt;0&gt; but was:&lt;1&gt;" type="java.lang.AssertionError">java.lang.AssertionError: expected:&lt;0&gt; but was:&lt;1&gt;
	at demo.SignTest.fails(SignTest.java:18)
</failure>
  </testcase>
  <testcase name="passesOnRerun" classname="demo.SignTest" time="0.001">
    <failure message="java.lang.AssertionError" type="java.lang.AssertionError">java.lang.AssertionError
	at demo.SignTest.passesOnRerun(SignTest.java:22)
</failure>
  </testcase>
  <testcase name="assumesWrongly" classname="demo.SignTest" time="0.001">
    <skipped/>
  </testcase>
  <testcase name="throwsAnError" classname="demo.SignTest" time="0.0">
    <failure message="java.lang.IllegalStateException: broken" type="java.lang.IllegalStateException">java.lang.IllegalStateException: broken
	at demo.SignTest.throwsAnError(SignTest.java:20)
</failure>
  </testcase>
  <testcase name="isIgnored" classname="demo.SignTest" time="0.0">
    <skipped/>
  </testcase>
  <system-out><![CDATA[<failure/> ]]]]><![CDATA[> ?[31m ?
]]></system-out>
  <system-err><![CDATA[]]></system-err>
</testsuite>
