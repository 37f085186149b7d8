# The dashboard. `params` are those of Superset's chart types; a row's widths add up to 12.

labels:
  technology: Technology
  cycle: Cycle
  started_at: Started
  discharged_mwh: Discharged (MWh)
  emissions_t: CO₂ (t)
  cost: Cost
  carriers: Carriers
  lost_load_cost: Lost load's cost
  net_emissions_t: CO₂ as booked (t)
  net_cost: Cost as booked
  currency: Currency
  answer_basis: Basis
  severity: Kind
  note: Note

# Scenarios and bases must never be summed, so exactly one of each is chosen.
filters:
  - {column: scenario, name: Scenario, dataset: notes, single: true}
  - column: basis
    name: Figures
    dataset: storage
    single: true
    ascending: false
    within: scenario
    description: >-
      The scenario's best come first. The effect, exact or stepwise, is what storage changed. Booked
      figures are the paper's accounting. A signal is a published CO₂ rate.
  - {column: technology, name: Technology, dataset: technologies, within: scenario}

colours:
  "1: CO₂ +, cost +": "#b2182b"
  "2: CO₂ +, cost −": "#e69f00"
  "3: CO₂ −, cost +": "#9970ab"
  "4: CO₂ −, cost −": "#0072b2"

rows:
  - height: 17
    charts:
      - name: Net CO₂ (t)
        width: 3
        dataset: storage
        params: &headline
          viz_type: big_number_total
          metric: total_emissions_t
          y_axis_format: "+,.6~r"
          header_font_size: 0.6
      - name: Net cost
        width: 3
        dataset: storage
        params: {<<: *headline, metric: total_cost}
      - name: CO₂ (t/MWh)
        description: Per MWh discharged. Negative is good.
        width: 3
        dataset: storage
        params: {<<: *headline, metric: emission_factor, y_axis_format: "+.3f"}
      - name: Cost per MWh
        description: Per MWh discharged. Negative is good.
        width: 3
        dataset: storage
        params: {<<: *headline, metric: cost_factor, y_axis_format: "+,.2f"}
  - height: 28
    charts:
      - name: By technology, beside the booked figures
        width: 8
        dataset: technologies
        params: &table
          viz_type: table
          query_mode: raw
          row_limit: 100
          show_cell_bars: false
          allow_render_html: false
          table_timestamp_format: "%Y-%m-%d %H:%M"
          order_by_cols: ['["technology", true]']
          all_columns:
            [technology, answer_basis, emissions_t, cost, lost_load_cost, currency,
             net_emissions_t, net_cost]
          column_config:
            discharged_mwh: {d3NumberFormat: ",.4~r", d3SmallNumberFormat: ",.4~r"}
            emissions_t: &signed {d3NumberFormat: "+,.4~r", d3SmallNumberFormat: "+,.4~r"}
            cost: *signed
            lost_load_cost: *signed
            net_emissions_t: *signed
            net_cost: *signed
      - name: Notes
        width: 4
        dataset: notes
        params:
          <<: *table
          order_by_cols: ['["severity", false]', '["note", true]']
          all_columns: [severity, note]
  - height: 58
    charts:
      - name: Quadrant map
        description: >-
          Each circle is a closed cycle, sized by its discharge. Those under 1% of their
          technology's largest are left out.
        width: 6
        dataset: cycles
        params:
          viz_type: bubble_v2
          entity: cycle_name
          series: quadrant
          x: emission_factor
          y: cost_factor
          size: total_discharged_mwh
          max_bubble_size: "15"
          opacity: 0.6
          xAxisLabelInterval: null  # The default leaves only the two ends labelled.
          truncateXAxis: false
          x_axis_bounds: [null, null]
          row_limit: 10000
          show_legend: true
          legendOrientation: top
          x_axis_label: CO₂ (t/MWh)
          y_axis_label: Cost per MWh
          x_axis_title_margin: 30
          y_axis_title_margin: 50
          xAxisFormat: ",.3~r"
          y_axis_format: ",.3~r"
          tooltipSizeFormat: ",.4~r"
          adhoc_filters:
            - {expressionType: SIMPLE, clause: WHERE, subject: share_of_largest, operator: ">=", comparator: 0.01}
      - name: Worst cycles for CO₂
        width: 6
        dataset: cycles
        params:
          <<: *table
          row_limit: 25
          order_by_cols: ['["emissions_t", false]', '["cost", false]']
          all_columns: [technology, started_at, emissions_t, cost, carriers]
  - height: 48
    charts:
      - name: CO₂ by month (t)
        width: 6
        dataset: months
        params: &bars
          viz_type: echarts_timeseries_bar
          x_axis: year_month
          x_axis_sort: name
          x_axis_sort_asc: true
          metrics: [total_emissions_t]
          groupby: [technology]
          row_limit: 10000
          show_legend: true
          legendOrientation: top
          rich_tooltip: true
          xAxisLabelRotation: 45
          y_axis_format: ",.4~r"
      - name: CO₂ by region (t)
        width: 6
        dataset: storage
        params: {<<: *bars, x_axis: region}
  - height: 48
    charts:
      - name: CO₂ by month and region (t)
        description: Only the effect is kept by both; booked figures are for all regions together.
        width: 12
        dataset: months
        params:
          viz_type: heatmap_v2
          x_axis: year_month
          groupby: region
          metric: total_emissions_t
          row_limit: 10000
          sort_x_axis: alpha_asc
          sort_y_axis: alpha_desc
          normalize_across: heatmap
          legend_type: continuous
          linear_color_scheme: schemeOranges
          show_legend: true
          left_margin: 25
          bottom_margin: 25
          show_percentage: false
          y_axis_format: ",.4~r"
