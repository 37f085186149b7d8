models:
  - name: convention_summary
    description: >-
      Whether a result hangs on the accounting convention. One row per scenario and technology.
    data_tests:
      - grain:
          name: convention_summary_grain
          arguments: {key: [scenario, technology]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: acef_sign_depends_on_headroom
        description: >-
          True if the ACEF is positive either as reported or under the other headroom convention,
          but not both.
      - name: acef_sign_depends_on_order
        description: >-
          True if the ACEF is positive either as reported or under the reverse order of
          technologies, but not both.
      - name: acef_sign_depends_on_aef_mef
        description: >-
          True if the ACEF is positive either as reported or under average or marginal accounting,
          but not both.
      - name: lowest_acef_t_per_mwh
        description: Lowest ACEF under any convention.
      - name: highest_acef_t_per_mwh
        description: Highest ACEF under any convention.
      - name: accf_sign_depends_on_headroom
        description: >-
          True if the ACCF is positive either as reported or under the other headroom convention,
          but not both.
      - name: accf_sign_depends_on_order
        description: >-
          True if the ACCF is positive either as reported or under the reverse order of
          technologies, but not both.
      - name: accf_sign_depends_on_aef_mef
        description: >-
          True if the ACCF is positive either as reported or under average or marginal accounting,
          but not both.
      - name: lowest_accf_per_mwh
        description: Lowest ACCF under any convention.
      - name: highest_accf_per_mwh
        description: Highest ACCF under any convention.
      - name: acef_t_per_mwh
        description: '{{ doc("acef_t_per_mwh") }}'
      - name: accf_per_mwh
        description: '{{ doc("accf_per_mwh") }}'
      - name: fallback_share
        description: '{{ doc("fallback_share") }}'
      - name: cef_sign_differs_by_aef_share
        description: >-
          Share of system cycles whose CEF is positive either as reported or by average accounting,
          but not both.
      - name: cef_sign_differs_by_mef_share
        description: >-
          Share of system cycles whose CEF is positive either as reported or by marginal accounting,
          but not both.
      - name: ccf_sign_differs_by_aef_share
        description: >-
          Share of system cycles whose CCF is positive either as reported or by average accounting,
          but not both.
      - name: ccf_sign_differs_by_mef_share
        description: >-
          Share of system cycles whose CCF is positive either as reported or by marginal accounting,
          but not both.
