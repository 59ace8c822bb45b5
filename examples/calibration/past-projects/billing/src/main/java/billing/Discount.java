package billing;

public class Discount {
    public static int percent(int items, boolean member) {
        if (items >= 100) {
            return member ? 20 : 15;
        }
        return member ? 5 : 0;
    }
}
