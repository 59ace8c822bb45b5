package shop;

import org.springframework.stereotype.Service;

@Service
public class Prices {
    public int total(int cents, boolean isMember) {
        if (isMember) {
            return discounted(cents);
        }
        return cents + shipping(cents);
    }

    int shipping(int cents) {
        if (cents >= 5000) {
            return 0;
        }
        return 400;
    }

    int discounted(int cents) {
        return cents - Math.min(1000, cents / 10);
    }

    public int refund(int cents, int days) {
        return days > 30 ? 0 : cents;
    }
}
