"""The bytes of one Kotlin, Groovy, Gherkin, Scala or Clojure file -> its facts."""
