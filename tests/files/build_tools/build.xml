<project default="report" xmlns:jacoco="antlib:org.jacoco.ant">
  <path id="jars">
    <fileset dir="/usr/share/java" includes="junit4.jar hamcrest.jar org.jacoco.*.jar asm-all.jar"/>
  </path>
  <taskdef uri="antlib:org.jacoco.ant" resource="org/jacoco/ant/antlib.xml" classpathref="jars"/>
  <target name="report">
    <mkdir dir="target/classes"/>
    <mkdir dir="target/test-classes"/>
    <mkdir dir="ant"/>
    <javac srcdir="src/main/java" destdir="target/classes" release="8" debug="true"/>
    <javac srcdir="src/test/java" destdir="target/test-classes" release="8" classpathref="jars"
           classpath="target/classes"/>
    <jacoco:agent property="agent" includes="demo.*"/>
    <junit fork="true">
      <jvmarg value="${agent}"/>
      <classpath path="target/classes:target/test-classes"/>
      <classpath refid="jars"/>
      <formatter type="xml"/>
      <test name="demo.SignTest" todir="ant"/>
    </junit>
    <junitreport todir="ant"><fileset dir="ant" includes="TEST-*.xml"/></junitreport>
    <jacoco:report>
      <executiondata><file file="jacoco.exec"/></executiondata>
      <structure name="demo"><classfiles><fileset dir="target/classes"/></classfiles></structure>
      <xml destfile="jacoco.xml"/>
      <csv destfile="jacoco.csv"/>
    </jacoco:report>
  </target>
</project>
