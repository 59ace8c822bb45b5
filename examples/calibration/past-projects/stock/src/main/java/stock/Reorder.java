package stock;

public class Reorder {
    public static int amount(int held, int wanted, int boxSize) {
        int missing = wanted - held;
        if (missing <= 0) {
            return 0;
        }
        int boxes = (missing + boxSize - 1) / boxSize;
        return boxes * boxSize;
    }
}
