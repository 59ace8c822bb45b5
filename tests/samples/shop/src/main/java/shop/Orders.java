package shop;

import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
public class Orders {
    private final Prices prices;

    Orders(Prices prices) {
        this.prices = prices;
    }

    @GetMapping("/total")
    String total(@RequestParam("cents") int cents) {
        return String.valueOf(prices.total(cents, false));
    }

    @GetMapping("/refund")
    String refund(@RequestParam("cents") int cents, @RequestParam("days") int days) {
        return String.valueOf(prices.refund(cents, days));
    }
}
