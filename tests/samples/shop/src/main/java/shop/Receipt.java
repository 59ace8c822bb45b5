package shop;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

public class Receipt {
    private final List<String> items = new ArrayList<>();

    public void add(String item) {
        items.add(item.trim());
    }

    public String text() {
        items.sort(new Comparator<String>() {
            @Override
            public int compare(String one, String other) {
                return one.compareToIgnoreCase(other);
            }
        });
        return String.join(", ", items);
    }
}
