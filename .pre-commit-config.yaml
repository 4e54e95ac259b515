# `make hooks` installs these. They run the tools of .venv, so their versions are those of the CI.
repos:
  - repo: local
    hooks:
      - id: lint
        name: ruff and mypy
        entry: make lint
        language: system
        types_or: [python, pyi, toml]
        pass_filenames: false
      - id: released
        name: what a release saved or promised stays as it is
        # A new file is welcome, so this fails only for one that is changed, renamed or deleted.
        entry: git diff --cached --exit-code --stat --diff-filter=a -- tests/saved tests/released
        language: system
        always_run: true
        pass_filenames: false
