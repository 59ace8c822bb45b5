package stock;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class ReorderTest {
    @Test
    void ordersWholeBoxes() {
        assertEquals(12, Reorder.amount(3, 10, 6));
        assertEquals(6, Reorder.amount(4, 10, 6));
    }

    @Test
    void ordersNothingWhenFull() {
        assertEquals(0, Reorder.amount(10, 10, 6));
    }
}
