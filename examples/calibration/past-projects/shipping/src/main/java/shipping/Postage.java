package shipping;

public class Postage {
    public static int cents(int grams, boolean abroad) {
        int cents = 150;
        if (grams > 500) {
            cents += 250;
        }
        if (grams > 2000) {
            cents += 400;
        }
        if (abroad) {
            cents *= 3;
        }
        return cents;
    }
}
