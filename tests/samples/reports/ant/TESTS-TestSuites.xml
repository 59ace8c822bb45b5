<?xml version="1.0" encoding="UTF-8" ?>
<testsuites>
  <testsuite errors="1" failures="2" hostname="vm" id="0" name="SignTest" package="demo" skipped="2" tests="7" time="0.163" timestamp="2026-12-18T23:45:26">
      <properties>

      </properties>

      <testcase classname="demo.SignTest" name="passes" time="0.005" />

      <testcase classname="demo.SignTest" name="printsMarkup" time="0.0" />

      <testcase classname="demo.SignTest" name="fails" time="0.006">
          <failure message="expected:&lt;0&gt; but was:&lt;1&gt;" type="junit.framework.AssertionFailedError">junit.framework.AssertionFailedError: expected:&lt;0&gt; but was:&lt;1&gt;
	at demo.SignTest.fails(Unknown Source)
</failure>

      </testcase>

      <testcase classname="demo.SignTest" name="passesOnRerun" time="0.005">
          <failure type="junit.framework.AssertionFailedError">junit.framework.AssertionFailedError
	at demo.SignTest.passesOnRerun(Unknown Source)
</failure>

      </testcase>

      <testcase classname="demo.SignTest" name="assumesWrongly" time="0.008">
          <skipped message="got: &lt;false&gt;, expected: is &lt;true&gt;" />

      </testcase>

      <testcase classname="demo.SignTest" name="throwsAnError" time="0.002">
          <error message="broken" type="java.lang.IllegalStateException">java.lang.IllegalStateException: broken
	at demo.SignTest.throwsAnError(Unknown Source)
</error>

      </testcase>

      <testcase classname="demo.SignTest" name="isIgnored" time="0.001">
          <skipped />

      </testcase>

      <system-out><![CDATA[<failure/> ]]]]><![CDATA[> [31m 
]]></system-out>

      <system-err><![CDATA[]]></system-err>

  </testsuite>
</testsuites>
