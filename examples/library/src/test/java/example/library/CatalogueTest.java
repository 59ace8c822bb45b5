package example.library;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;

class CatalogueTest {
    private final Catalogue catalogue = new Catalogue();
    private final Book atlas = new Book("1", "An Atlas of Rivers");

    @Test
    void findsByAnyWordInAnyCase() {
        catalogue.add(atlas);
        assertEquals(List.of(atlas), catalogue.search("RIVERS"));
        assertEquals(List.of(), catalogue.search("lakes"));
    }
}
