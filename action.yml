name: strew
description: Fails a change that adds untested Java code, and shows what to test next.
branding:
  icon: check-circle
  color: green
inputs:
  path:
    description: The project's folder.
    default: .
  fail-on:
    description: The gate (untested, worse, red or fault-prone), or none.
    default: untested
  against:
    description: The revision to compare with. By default, what the pull request or push builds on.
    default: ""
  upload-sarif:
    description: Whether to send the result to code scanning. It needs security-events write access.
    default: "true"
outputs:
  sarif-file:
    description: The result as SARIF.
    value: ${{ steps.check.outputs.sarif-file }}
runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v6
      with:
        python-version: "3.13"
        update-environment: false
    - name: Install strew
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        # The job's own Python stays as it is, so ours must be told where its library is.
        export LD_LIBRARY_PATH="${PYTHON%/*/*}/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        "$PYTHON" -m venv "$RUNNER_TEMP/strew"
        "$RUNNER_TEMP"/strew/[bS]*/python -m pip install --quiet "$GITHUB_ACTION_PATH"
    - id: check
      name: Check the change
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
        PROJECT: ${{ inputs.path }}
        GATE: ${{ inputs.fail-on }}
        AGAINST: ${{ inputs.against }}
        EARLIER: ${{ github.event.merge_group.base_sha || github.event.before }}
        DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
      run: |
        export LD_LIBRARY_PATH="${PYTHON%/*/*}/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        AGAINST="${AGAINST:-${GITHUB_BASE_REF:+origin/$GITHUB_BASE_REF}}"
        # A new branch has no earlier commit, and a forced push may have dropped it.
        if [ -z "$AGAINST" ] && git cat-file -e "${EARLIER:-none}^{commit}" 2>/dev/null; then
          AGAINST="$EARLIER"
        fi
        check=("$RUNNER_TEMP"/strew/[bS]*/strew* check --reach "--against=${AGAINST:-origin/$DEFAULT_BRANCH}")
        [ "$GATE" = none ] || check+=("--fail-on=$GATE")
        sarif="$RUNNER_TEMP/strew.sarif"
        code=0
        "${check[@]}" --format sarif -o "$sarif" -- "$PROJECT" || code=$?
        [ "$code" -le 1 ] || exit "$code"
        echo "sarif-file=$sarif" >> "$GITHUB_OUTPUT"
        "${check[@]}" --format markdown -- "$PROJECT" >> "$GITHUB_STEP_SUMMARY" 2>/dev/null || true
        exit "$code"
    - name: Send the result to code scanning
      if: ${{ !cancelled() && inputs.upload-sarif == 'true' && steps.check.outputs.sarif-file }}
      continue-on-error: true
      uses: github/codeql-action/upload-sarif@v4
      with:
        sarif_file: ${{ steps.check.outputs.sarif-file }}
        category: strew/${{ inputs.path }}
