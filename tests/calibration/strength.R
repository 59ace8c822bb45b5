# Test strength by R alone, as lines of "name value...". Takes baselines/seeded-faults.csv.
library(MASS)
d <- read.csv(commandArgs(TRUE)[1])
show <- function(name, values) cat(name, sprintf("%.15g", values), "\n")
padded_logit <- function(p) log((p + 0.02) / (1.02 - p))

lines <- d$reached_lines + d$unknown_lines + d$unreached_lines
d$caught <- d$faults_caught / d$faults_seeded
d$ratios <- with(d, log(test_cases / sloc + 0.005) + log(tloc / sloc + 0.1) + log(assertions / sloc + 0.01)) / 3
d$reach <- padded_logit((d$reached_lines + d$unknown_lines / 2) / lines)
d$ceiling <- 1 - d$unreached_lines / lines

score <- function(train, new) {
  fit <- glm(caught ~ ratios + reach, quasibinomial, train, control = list(epsilon = 1e-14))
  estimate <- function(rows) pmin(predict(fit, rows, type = "response"), rows$ceiling)
  p <- estimate(new)
  # The variance of a new project and that of the fit, both carried to the arcsine scale.
  variance <- (summary(fit)$dispersion + p * (1 - p) * predict(fit, new, se.fit = TRUE)$se.fit^2) / 4
  margin <- qt(0.975, fit$df.residual) * sqrt(variance)
  flag <- lda(cbind(padded_logit(estimate(train))), train$caught < 0.5, prior = c(0.5, 0.5))
  at_best <- transform(new, reach = padded_logit(ceiling))
  data.frame(
    p,
    low = sin(pmax(0, asin(sqrt(p)) - margin))^2,
    high = sin(pmin(pi / 2, asin(sqrt(p)) + margin))^2,
    prone = predict(flag, cbind(padded_logit(estimate(at_best))))$posterior[, 2]
  )
}

own <- score(d, d)
held_out <- do.call(rbind, lapply(seq_len(nrow(d)), function(i) score(d[-i, ], d[i, ])))
for (name in names(own)) {
  show(name, own[[name]])
  show(paste0("held_out_", name), held_out[[name]])
}
