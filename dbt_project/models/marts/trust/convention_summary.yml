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
          Booked ACEF is positive either as reported or under the other headroom convention, but not
          both.
      - name: acef_sign_depends_on_order
        description: >-
          Booked ACEF is positive either as reported or under the reverse order of technologies, but
          not both.
      - name: acef_sign_depends_on_aef_mef
        description: >-
          Booked ACEF is positive either as reported or under average or marginal accounting, but
          not both.
      - name: lowest_acef_t_per_mwh
        description: Booked ACEF at its lowest under any convention.
      - name: highest_acef_t_per_mwh
        description: Booked ACEF at its highest under any convention.
      - name: accf_sign_depends_on_headroom
        description: >-
          Booked ACCF is positive either as reported or under the other headroom convention, but not
          both.
      - name: accf_sign_depends_on_order
        description: >-
          Booked ACCF is positive either as reported or under the reverse order of technologies, but
          not both.
      - name: accf_sign_depends_on_aef_mef
        description: >-
          Booked ACCF is positive either as reported or under average or marginal accounting, but
          not both.
      - name: lowest_accf_per_mwh
        description: Booked ACCF at its lowest under any convention.
      - name: highest_accf_per_mwh
        description: Booked ACCF at its highest under any convention.
      - name: acef_t_per_mwh
        description: '{{ doc("acef_t_per_mwh") }}'
      - name: accf_per_mwh
        description: '{{ doc("accf_per_mwh") }}'
      - name: fallback_share
        description: '{{ doc("fallback_share") }}'
      - name: cef_sign_differs_by_aef_share
        description: >-
          Booked CEF is positive either as reported or by average accounting, but not both, in this
          share of system cycles.
      - name: cef_sign_differs_by_mef_share
        description: >-
          Booked CEF is positive either as reported or by marginal accounting, but not both, in this
          share of system cycles.
      - name: ccf_sign_differs_by_aef_share
        description: >-
          Booked CCF is positive either as reported or by average accounting, but not both, in this
          share of system cycles.
      - name: ccf_sign_differs_by_mef_share
        description: >-
          Booked CCF is positive either as reported or by marginal accounting, but not both, in this
          share of system cycles.
      - name: effect_acef_t_per_mwh
        description: '{{ doc("effect_acef_t_per_mwh") }}'
      - name: effect_accf_per_mwh
        description: '{{ doc("effect_accf_per_mwh") }}'

unit_tests:
  - name: each_flag_answers_for_its_own_convention
    model: convention_summary
    given:
      - input: ref('system_factors')
        rows:
          - {scenario: s, technology: t, is_booked: true, acef_t_per_mwh: 0.03, accf_per_mwh: -20}
      - input: ref('conventions')
        format: csv
        rows: |
          scenario,technology,convention,acef_t_per_mwh,accf_per_mwh
          s,t,available_headroom,0.03,-20
          s,t,efficiency_derated_headroom,-0.02,-25
          s,t,reverse_order,0.04,0
          s,t,aef,0.01,-1
          s,t,mef,0.02,5
      - input: ref('system_cycles')
        format: csv
        rows: |
          scenario,technology,cef_t_per_mwh,cef_by_aef_t_per_mwh,cef_by_mef_t_per_mwh
          s,t,0.1,-0.1,0.2
          s,t,-0.1,-0.2,0
          s,t,,,
    expect:
      rows:
        - acef_sign_depends_on_headroom: true
          acef_sign_depends_on_order: false
          acef_sign_depends_on_aef_mef: false
          accf_sign_depends_on_headroom: false
          accf_sign_depends_on_order: false
          accf_sign_depends_on_aef_mef: true
          cef_sign_differs_by_aef_share: 0.5
          cef_sign_differs_by_mef_share: 0
