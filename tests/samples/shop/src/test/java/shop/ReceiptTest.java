package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class ReceiptTest {
    @Test
    void listsAnItem() {
        Receipt receipt = new Receipt();
        receipt.add(" tea");
        assertEquals("tea", receipt.text());
    }
}
