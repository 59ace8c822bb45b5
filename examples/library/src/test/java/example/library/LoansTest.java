package example.library;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

class LoansTest {
    private final Loans loans = new Loans();
    private final Book atlas = new Book("1", "An Atlas of Rivers");

    @Test
    void lendsABookOnce() {
        assertTrue(loans.borrow("first", atlas));
        assertFalse(loans.borrow("second", atlas));
    }

    @Test
    void lendsAReturnedBookAgain() {
        loans.borrow("first", atlas);
        loans.giveBack(atlas);
        assertEquals(0, loans.heldBy("first"));
        assertTrue(loans.borrow("second", atlas));
    }
}
