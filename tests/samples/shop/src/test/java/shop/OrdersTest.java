package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;

import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.test.web.servlet.setup.MockMvcBuilders;

@SpringJUnitConfig({Orders.class, Prices.class})
class OrdersTest {
    @Autowired Orders orders;

    @Test
    void addsShipping() throws Exception {
        MockMvc mvc = MockMvcBuilders.standaloneSetup(orders).build();
        var response = mvc.perform(get("/total").param("cents", "100")).andReturn().getResponse();
        assertEquals("500", response.getContentAsString());
    }
}
