models:
  - name: appraisal_notes
    description: What an appraisal assumed, and what to beware of. One row per appraisal and note.
    data_tests:
      - grain:
          name: appraisal_notes_grain
          arguments: {key: [appraisal, note]}
    columns:
      - name: appraisal
        description: '{{ doc("appraisal") }}'
      - name: severity
        description: warning or info.
      - name: note
        description: The text.
