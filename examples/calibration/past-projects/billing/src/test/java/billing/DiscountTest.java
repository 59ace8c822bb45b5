package billing;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class DiscountTest {
    @Test
    void bulkOrdersGetMore() {
        assertEquals(15, Discount.percent(100, false));
        assertEquals(20, Discount.percent(100, true));
    }

    @Test
    void smallOrdersGetLittle() {
        assertEquals(0, Discount.percent(99, false));
        assertEquals(5, Discount.percent(1, true));
    }
}
