package example.library;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

public class Catalogue {
    private final Map<String, Book> books = new LinkedHashMap<>();

    public void add(Book book) {
        if (books.putIfAbsent(book.isbn(), book) != null) {
            throw new IllegalArgumentException("Already listed: " + book.isbn());
        }
    }

    public List<Book> search(String word) {
        List<Book> found = new ArrayList<>();
        for (Book book : books.values()) {
            if (book.title().toLowerCase().contains(word.toLowerCase())) {
                found.add(book);
            }
        }
        return found;
    }
}
