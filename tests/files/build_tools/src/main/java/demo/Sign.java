package demo;

public class Sign {
    public static int of(int value) {
        if (value < 0) {
            return -1;
        }
        return 1;
    }
}
