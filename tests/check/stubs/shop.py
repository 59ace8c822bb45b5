"""A small application, and neighbouring tests in several manners."""

MAIN, TEST = "src/main/java/shop", "src/test/java/shop"

SHOP = f"""
--- {MAIN}/Stock.java
package shop;
public interface Stock {{ int left(String item); }}
--- {MAIN}/Till.java
package shop;
import java.util.List;
public class Till {{
    private final Stock stock;
    public Till(Stock stock) {{ this.stock = stock; }}
    public int total(List<String> items, int discount) throws java.io.IOException {{
        return discount > 0 ? rounded(discount) : stock.left(items.get(0));
    }}
    private int rounded(int cents) {{ return cents % 5 == 0 ? cents : 5; }}
    public void open() {{ stock.left(""); }}
}}
--- {MAIN}/Paths.java
package shop;
public interface Paths {{ String API = "/api"; }}
--- {MAIN}/OrderController.java
package shop;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.*;
@RestController
@RequestMapping(Paths.API + "/orders")
public class OrderController {{
    private final Stock stock;
    OrderController(Stock stock) {{ this.stock = stock; }}
    @GetMapping("/{{id:\\\\d+}}")
    public String show(@PathVariable long id, @RequestParam("in") String shop,
            @RequestParam(required = false) String sort) {{
        return id > 0 ? shop + stock.left(shop) : "";
    }}
    @PostMapping @ResponseStatus(HttpStatus.CREATED)
    public void place(@RequestBody String order) {{ if (order != null) stock.left(order); }}
}}
"""
APP = f"--- {MAIN}/App.java\npackage shop; @SpringBootApplication class App {{}}\n"

JUPITER = """import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class NAME {
    @Test
    void adds() {
        assertEquals(2, 1 + 1);
    }
}
"""
MOCK_FIELDS = """import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.mockito.Mock;
import org.mockito.junit.jupiter.MockitoExtension;

import static org.assertj.core.api.Assertions.*;

@ExtendWith(MockitoExtension.class)
class NAME {
    @Mock
    private Runnable job;

    @Test
    void shouldAdd() {
        assertThat(1 + 1).isEqualTo(2);
    }
}
"""
JUNIT4 = """import static org.hamcrest.CoreMatchers.is;
import static org.junit.Assert.assertThat;

import org.junit.Test;
import org.junit.runner.RunWith;
import org.mockito.Mock;
import org.mockito.junit.MockitoJUnitRunner;

@RunWith(MockitoJUnitRunner.class)
public class NAME {
    @Mock private Runnable job;

    @Test
    public void adds() {
        assertThat(1 + 1, is(2));
    }
}
"""
JUNIT3 = """import junit.framework.TestCase;

public class NAME extends TestCase {
    public void testAdds() {
        assertEquals(2, 1 + 1);
    }
}
"""
TESTNG = """import org.testng.Assert;
import org.testng.annotations.Test;

public class NAME {
    @Test
    public void adds() {
        Assert.assertEquals(1 + 1, 2);
    }
}
"""
STANDALONE = """import static org.mockito.Mockito.mock;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.setup.MockMvcBuilders.standaloneSetup;

import org.junit.jupiter.api.Test;
import org.springframework.test.web.servlet.MockMvc;

class NAME {
    private MockMvc mvc = standaloneSetup(new OrderController(mock(Stock.class))).build();

    @Test
    void pings() throws Exception {
        mvc.perform(get("/ping"));
    }
}
"""
SLICE = """import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;

import org.junit.jupiter.api.Test;
import org.mockito.Mockito;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.autoconfigure.web.servlet.WebMvcTest;
import org.springframework.test.context.bean.override.mockito.MockitoBean;
import org.springframework.test.web.servlet.MockMvc;

@WebMvcTest(SUBJECT.class)
class NAME {
    @Autowired
    private MockMvc mvc;

    @Test
    void pings() throws Exception {
        this.mvc.perform(get("/ping"));
    }
}
"""
WEB_CLIENT = """import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.web.reactive.server.WebTestClient;

@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT)
class NAME {
    @Autowired
    private WebTestClient client;

    @Test
    void pings() {
        client.get().uri("/ping").exchange().expectStatus().isOk();
    }
}
"""
TEMPLATE = (
    WEB_CLIENT.replace("test.web.reactive.server", "boot.test.web.client")
    .replace("WebTestClient", "TestRestTemplate")
    .replace('get().uri("/ping").exchange().expectStatus().isOk()', 'delete("/ping")')
)
REST_ASSURED = """import static io.restassured.RestAssured.given;

import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.SpringBootTest;

@SpringBootTest
class NAME {
    @Test
    void pings() {
        given().get("/ping").then().statusCode(200);
    }
}
"""


def neighbour(manner, name="PingTest", header=""):
    text = manner.replace("NAME", name).replace("SUBJECT", name.removesuffix("Test"))
    return f"--- {TEST}/{name}.java\n{header}package shop;\n\n{text}"
