package example.library;

/** Nothing tests this class yet: see what strew says about it. */
public class Fines {
    private static final int CENTS_PER_DAY = 20;
    private static final int CAP = 1000;

    public int cents(int daysLate, int age) {
        if (age < 0) {
            throw new IllegalArgumentException("Negative age: " + age);
        }
        if (daysLate <= 0) {
            return 0;
        }
        int fine = daysLate * CENTS_PER_DAY;
        if (fine > CAP) {
            fine = CAP;
        }
        if (age < 16) {
            fine /= 2;
        }
        return fine;
    }
}
