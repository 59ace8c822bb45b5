package booking;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class SeatsTest {
    @Test
    void skipsTakenSeats() {
        assertEquals(1, Seats.firstFree(new boolean[] {true, false}));
        assertEquals(-1, Seats.firstFree(new boolean[] {true}));
    }
}
