<?xml version="1.0" encoding="UTF-8"?>
<testsuite xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="https://maven.apache.org/surefire/maven-surefire-plugin/xsd/surefire-test-report.xsd" name="demo.SignTest" time="0.472" tests="12" errors="3" skipped="2" failures="4">
  <properties>
  </properties>
  <testcase name="passes" classname="demo.SignTest" time="0.022"/>
  <testcase name="printsMarkup" classname="demo.SignTest" time="0.017"/>
  <testcase name="fails" classname="demo.SignTest" time="0.007">
    <failure message="expected:&lt;0&gt; but was:&lt;1&gt;" type="java.lang.AssertionError"><![CDATA[java.lang.AssertionError: expected:<0> but was:<1>
	at demo.SignTest.fails(Unknown Source)
]]></failure>
    <rerunFailure message="expected:&lt;0&gt; but was:&lt;1&gt;" type="java.lang.AssertionError">
      <stackTrace><![CDATA[java.lang.AssertionError: expected:<0> but was:<1>
	at demo.SignTest.fails(Unknown Source)
]]></stackTrace>
    </rerunFailure>
    <rerunFailure message="expected:&lt;0&gt; but was:&lt;1&gt;" type="java.lang.AssertionError">
      <stackTrace><![CDATA[java.lang.AssertionError: expected:<0> but was:<1>
	at demo.SignTest.fails(Unknown Source)
]]></stackTrace>
    </rerunFailure>
  </testcase>
  <testcase name="passesOnRerun" classname="demo.SignTest" time="0">
    <flakyFailure type="java.lang.AssertionError">
      <stackTrace>java.lang.AssertionError
	at demo.SignTest.passesOnRerun(Unknown Source)
</stackTrace>
    </flakyFailure>
  </testcase>
  <testcase name="assumesWrongly" classname="demo.SignTest" time="0">
    <skipped message="got: &lt;false&gt;, expected: is &lt;true&gt;"/>
  </testcase>
  <testcase name="throwsAnError" classname="demo.SignTest" time="0.003">
    <error message="broken" type="java.lang.IllegalStateException">java.lang.IllegalStateException: broken
	at demo.SignTest.throwsAnError(Unknown Source)
</error>
    <rerunError message="broken" type="java.lang.IllegalStateException">
      <stackTrace>java.lang.IllegalStateException: broken
	at demo.SignTest.throwsAnError(Unknown Source)
</stackTrace>
    </rerunError>
    <rerunError message="broken" type="java.lang.IllegalStateException">
      <stackTrace>java.lang.IllegalStateException: broken
	at demo.SignTest.throwsAnError(Unknown Source)
</stackTrace>
    </rerunError>
  </testcase>
  <testcase name="isIgnored" classname="demo.SignTest" time="0">
    <skipped/>
  </testcase>
</testsuite>