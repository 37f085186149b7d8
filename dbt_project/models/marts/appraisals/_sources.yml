sources:
  - name: raw
    schema: raw
    tables:
      - {name: appraisals, description: "What was appraised. One row per appraisal."}
      - {name: appraisal_dispatches, description: "Totals. One row per appraisal, scenario, site, size and side."}
      - {name: appraisal_notes, description: "What was assumed. One row per appraisal and note."}
