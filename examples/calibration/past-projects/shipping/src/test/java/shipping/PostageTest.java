package shipping;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class PostageTest {
    @Test
    void aLetterIsCheap() {
        assertEquals(150, Postage.cents(20, false));
    }
}
