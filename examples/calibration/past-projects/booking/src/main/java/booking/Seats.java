package booking;

public class Seats {
    public static int firstFree(boolean[] taken) {
        for (int seat = 0; seat < taken.length; seat++) {
            if (!taken[seat]) {
                return seat;
            }
        }
        return -1;
    }
}
