package example.library;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;

public class Loans {
    private static final int MOST_BOOKS = 3;

    private final Map<Book, String> borrowers = new HashMap<>();

    public boolean borrow(String member, Book book) {
        if (borrowers.containsKey(book)) {
            return false;
        }
        if (heldBy(member) >= MOST_BOOKS) {
            return false;
        }
        borrowers.put(book, member);
        return true;
    }

    public void giveBack(Book book) {
        if (borrowers.remove(book) == null) {
            throw new IllegalStateException("Not on loan: " + book.title());
        }
    }

    public int heldBy(String member) {
        return Collections.frequency(borrowers.values(), member);
    }
}
