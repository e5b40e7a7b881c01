format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/preface
      - file: book/scorecard
      - file: book/errata
  - caption: Chapters
    chapters:
      - file: chapters/1-mos-devices/index
        sections:
          - file: chapters/1-mos-devices/1-capacitor
          - file: chapters/1-mos-devices/2-transistor
          - file: chapters/1-mos-devices/3-small-signal
          - file: chapters/1-mos-devices/4-breakdown
          - file: chapters/1-mos-devices/5-power
          - file: chapters/1-mos-devices/6-cmos
          - file: chapters/1-mos-devices/7-temperature
          - file: chapters/1-mos-devices/8-short-channel
          - file: chapters/1-mos-devices/9-scaling
      - file: chapters/2-strained-pmos
      - file: chapters/3-gate-tunnelling
      - file: chapters/4-double-gate
      - file: chapters/5-ballistic
  - caption: Appendices
    chapters:
      - file: book/appendices/a-solver
      - file: book/appendices/b-real-silicon
      - file: book/appendices/c-circuit
      - file: book/report
  - caption: Reference
    chapters:
      - file: book/notation
      - file: book/glossary
      - file: book/concordance
      - file: book/api
      - file: book/bibliography
      - file: book/cite
  - caption: Manual
    chapters:
      - file: book/manual/install
      - file: book/manual/run
      - file: book/manual/verify
      - file: book/manual/measurements
      - file: book/manual/fitting
      - file: book/manual/export
      - file: book/manual/speed
      - file: book/manual/map
      - file: book/manual/writing
