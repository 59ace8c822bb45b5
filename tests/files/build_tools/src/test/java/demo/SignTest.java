package demo;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import org.junit.Assume;
import org.junit.Ignore;
import org.junit.Test;

/** One case of every kind that a report can hold. */
public class SignTest {
    private static int attempts;

    @Test public void passes() { assertEquals(1, Sign.of(5)); }

    @Test public void printsMarkup() { System.out.println("<failure/> ]]> \u001b[31m \0"); }

    @Test public void fails() { assertEquals(0, Sign.of(0)); }

    @Test public void throwsAnError() { throw new IllegalStateException("broken"); }

    @Test public void passesOnRerun() { assertTrue(++attempts > 1); }

    @Test @Ignore public void isIgnored() {}

    @Test public void assumesWrongly() { Assume.assumeTrue(false); }
}
