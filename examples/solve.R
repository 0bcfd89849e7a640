# Calls topes from R. Needs only base R, and `topes` on the PATH.

# Asks a question of a data frame, prints the answer, and returns the frame with the answer in new columns.
topes <- function(frame, ...) {
  input <- tempfile(fileext = ".csv")
  output <- tempfile(fileext = ".csv")
  on.exit(unlink(c(input, output)))
  write.csv(frame, input, row.names = FALSE, fileEncoding = "UTF-8")
  status <- system2("topes", shQuote(c("solve", input, "--header", ..., "--annotate", output)))
  if (status != 0 || !file.exists(output)) stop("topes gave no answer; its message is above")
  added <- read.csv(output, colClasses = "character", na.strings = "", fileEncoding = "UTF-8")[-seq_along(frame)]
  # Classes stay text, without the apostrophe that keeps a spreadsheet from running one such as +ve.
  for (name in names(added)) {
    cells <- added[[name]]
    added[[name]] <- if (startsWith(name, "predicted")) sub("^'([=+@-])", "\\1", cells) else as.numeric(cells)
  }
  cbind(frame, added)
}

if (sys.nframe() == 0) {
  answer <- topes(stackloss, "--type", "lts", "--response", "stack.loss")
  print(answer[answer$kept == 0, ])
}
