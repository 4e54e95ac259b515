# Makes the files of this folder: Rscript make.R, with bit64, haven and survival installed.
library(haven)

plain <- data.frame(
  down = 4:1,
  real = c(0.5, NA, -Inf, 1e-3),
  text = c("a b?\\n", NA, "", "K\u00f6ln"),
  flag = c(TRUE, NA, FALSE, TRUE),
  spelled = as.character(c(10L, NA, 30L, 40L)),
  sorted = sort(c(3, 1, 2, 4))
)
saveRDS(plain, "plain.rds")
saveRDS(plain, "version_2.rds", version = 2)
saveRDS(plain, "ascii.rds", ascii = TRUE)
saveRDS(plain, "hexadecimal.rds", ascii = NA)
writeBin(memCompress(serialize(plain, NULL, xdr = FALSE), "xz"), "little_endian.rds")

x <- c(1, 2, 3, 6)
kinds <- data.frame(x = x, x = -x, check.names = FALSE, row.names = c("p", "q", "r", "s"))
kinds$big <- bit64::as.integer64(c("5000000000", "-7", NA, "0"))
kinds$key <- bit64::as.integer64(paste0("123456789012345678", 3:6))
kinds$scaled <- scale(x, scale = FALSE)
kinds$curve <- poly(x, 2, raw = TRUE)
kinds$life <- survival::Surv(x, c(1, 0, 1, 0))
kinds$level <- addNA(factor(c("b", NA, "a", "b")))
kinds$grade <- ordered(c(10, 2, 2, 10))
kinds$inner <- data.frame(u = 5:8, v = c("k", "l", "k", "l"))
kinds$wait <- as.difftime(c(1, 25, NA, 49), units = "hours")
kinds$day <- as.Date("2020-02-28") + c(0, 2, NA, Inf)
kinds$clock <- as.POSIXlt(c("1969-12-31 23:59:30", NA, rep("2020-03-01 08:00:00", 2)), "UTC")
kinds$zoned <- as.POSIXct(rep("2020-01-01 09:00", 4), "Asia/Tokyo")
kinds$tagged <- labelled(
  c(1, tagged_na("a"), NA, 2),
  c(yes = 1, no = 2, refused = tagged_na("a"), away = tagged_na("b"))
)
kinds$mode <- structure(c(2, 1, 2, 1), label = "Way to work", labels = c(walk = 1, car = 2))
kinds$age <- labelled_spss(c(30, 99, -2, 41), na_values = 99, na_range = c(-9, -1))
kinds$bag <- list(1, 1:2, "a", NULL)
kinds$wave <- complex(real = x, imaginary = 1)
kinds$bytes <- as.raw(1:4)
saveRDS(kinds, "kinds.rds")

fit <- glm(am ~ wt, binomial, mtcars[c(1:3, 5, 21, 31), ])
bytes <- as.raw(1:3)
base_function <- mean
long_formula <- reformulate(rep("x", 2000), "y")
long_sequence <- 1:2e9
others <- c("fit", "bytes", "base_function", "long_formula", "long_sequence")
save(list = c(others, "plain"), file = "workspace.RData", compress = "xz")
save(bytes, base_function, plain, file = "ascii.RData", ascii = TRUE, compress = "xz")

saveRDS(list(train = plain, test = plain[1:2, ], seed = 1), "list.rds")
saveRDS(matrix(c(1:5, NA), 3, dimnames = list(c("p", "q", "r"), NULL)), "matrix.rds")
saveRDS(data.frame(town = c("Z\xfcrich", "Bern")), "unmarked_latin1.rds", version = 2)
