# conda supplies Python. The pins are read from the lock file, so that the two cannot drift apart.
name: zerovar
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - --requirement requirements.lock
      - --editable .
