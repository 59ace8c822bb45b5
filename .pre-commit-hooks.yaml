- id: strew
  name: strew
  description: Blocks a commit that adds much untested Java code.
  entry: strew check --staged --against HEAD --fail-on untested
  language: python
  stages: [pre-commit]
  minimum_pre_commit_version: "3.2.0"
  always_run: true
  pass_filenames: false
- id: strew-untested
  name: strew (untested)
  description: The same as strew.
  entry: strew check --staged --against HEAD --fail-on untested
  language: python
  stages: [pre-commit]
  minimum_pre_commit_version: "3.2.0"
  always_run: true
  pass_filenames: false
- id: strew-worse
  name: strew (worse)
  description: Blocks a commit that adds Java code without tests, or that turns a test ratio red.
  entry: strew check --staged --against HEAD --fail-on worse
  language: python
  stages: [pre-commit]
  minimum_pre_commit_version: "3.2.0"
  # Otherwise a commit that only deletes tests would skip the hook.
  always_run: true
  pass_filenames: false
