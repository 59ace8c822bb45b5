# The paper's statistics by R alone, as lines of "name value...". Takes a table of projects.
library(MASS)
library(leaps)
d <- read.csv(commandArgs(TRUE)[1])
x <- d[paste0("R", 1:7)]
y <- 1 - d$failures / d$cases
show <- function(name, values) cat(name, sprintf("%.15g", values), "\n")
lower <- function(v) mean(v) - qnorm(0.975) * sd(v) / sqrt(length(v))

show("lower", sapply(x, lower))
show("quartile", sapply(x, quantile, 0.25))
show("ks", sapply(x, function(v) suppressWarnings(ks.test(v, "pnorm", mean(v), sd(v), exact = FALSE))$p.value))
show("power", sapply(x, function(v) {
  scaled <- v / exp(mean(log(v)))
  optimize(function(l) var((scaled^l - 1) / l), c(-5, 5), tol = 1e-12)$minimum
}))

fit <- lm(y ~ ., x)
show("coefficients", coef(fit))
show("term_p", summary(fit)$coefficients[-1, 4])
f <- summary(fit)$fstatistic
show("overall", c(summary(fit)$r.squared, f[1], pf(f[1], f[2], f[3], lower.tail = FALSE)))
show("prediction", predict(fit, x[1, ], interval = "prediction"))
show("inflation", sapply(1:7, function(i) 1 / (1 - summary(lm(x[, i] ~ ., x[-i]))$r.squared)))
show("cp", sort(leaps(x, y, method = "Cp", nbest = 35)$Cp))
pca <- prcomp(x, scale. = TRUE)
kept <- which(cumsum(pca$sdev^2) / 7 >= 0.95)[1]
show("components", c(kept, summary(lm(y ~ pca$x[, 1:kept]))$r.squared))
rho <- cor(x, method = "spearman")
show("spearman", rho[lower.tri(rho)])

prone <- d$failures >= lower(d$failures)
show("posterior", predict(lda(x, prone))$posterior[, 2])
show("eigenvalue", summary(manova(as.matrix(x) ~ prone))$Eigenvalues[1])
show("anova", sapply(x, function(v) anova(lm(v ~ prone))$F[1]))

on_logits <- lm(qlogis((d$cases - d$failures + 0.5) / (d$cases + 1)) ~ ., x)
show("logit_coefficients", coef(on_logits))
show("logit_p", summary(on_logits)$coefficients[-1, 4])
ends <- plogis(predict(on_logits, x, interval = "prediction"))
show("logit_fit", ends[, 1])
show("logit_low", ends[, 2])
show("logit_high", ends[, 3])
