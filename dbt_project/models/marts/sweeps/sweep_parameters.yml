models:
  - name: sweep_parameters
    description: What each sample varies. One row per sweep, sample and parameter.
    data_tests:
      - grain:
          name: sweep_parameters_grain
          arguments: {key: [sweep, sample, parameter]}
    columns:
      - name: sweep
        description: '{{ doc("sweep") }}'
      - name: sample
        description: '{{ doc("sample") }}'
      - name: parameter
        description: Name as in the study, such as ldes.efficiency, CCGT.capacity_scale or year.
      - name: value
        description: The parameter's value. empty_every is in days.
