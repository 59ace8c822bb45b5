"""The reports of the last test run: where they are, and how far they still speak for the code.

A report holds no source and no hashes, so strew first works out which text was run, and keeps that.

1. `places` finds the files. `found.Reports` is what a project holds, and reads them on demand.
2. `past` says what the files were when the run began: those that are older than it are as on
   disk, and git has the others. `fitting` checks each such text against the report's line table.
3. `pinning` ties each result to its method's print, once for each report. The cache keeps the pin.
4. `evidence` compares the pins with the text that is measured: on disk, staged or unsaved.
5. `program.reach.ran` weighs that against the call graph.

`outcomes` reads JUnit's reports, and `faults` PIT's.
"""
