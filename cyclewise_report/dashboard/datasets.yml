# Superset's virtual datasets. A filter acts on every dataset that has its column. Where `basis` is
# a column, each row is there once by effect and once as booked, so it must be filtered on.

factors:
  description: One row per scenario, technology and basis.
  sql: |
    select scenario, technology, 'effect' as basis, discharged_mwh,
        effect_emissions_t as emissions_t, effect_cost as cost
    from marts.system_factors where effect_cost is not null
    union all
    select scenario, technology, 'booked', discharged_mwh, net_emissions_t, net_cost
    from marts.system_factors where coalesce(net_emissions_t, net_cost) is not null
  metrics: &totals
    total_emissions_t: {expression: sum(emissions_t), verbose_name: CO₂ (t)}
    total_cost: {expression: sum(cost), verbose_name: Cost}
    total_discharged_mwh: {expression: sum(discharged_mwh), verbose_name: Discharged (MWh)}
    emission_factor:
      expression: sum(emissions_t) / nullif(sum(discharged_mwh), 0)
      verbose_name: CO₂ (t/MWh)
    cost_factor:
      expression: sum(cost) / nullif(sum(discharged_mwh), 0)
      verbose_name: Cost per MWh

technologies:
  description: One row per scenario and technology, with the effect beside the booked figures.
  sql: |
    select scenario, technology, cycles, factors.effect_emissions_t, net_emissions_t,
        factors.effect_cost, net_cost, currency, coalesce(method, 'none') as effect_method
    from marts.system_factors as factors
    join marts.scenarios using (scenario)
    left join marts.effects using (scenario)

cycles:
  description: One row per closed system cycle and basis.
  sql: |
    with rated as (
        select scenario, technology, 'effect' as basis, cycle, started_at, discharged_mwh,
            effect_emissions_t as emissions_t, effect_cost as cost, effect_quadrant as quadrant,
            concat_ws(', ', 'more ' || ran_more, 'less ' || ran_less) as carriers
        from marts.system_cycles where effect_ccf_per_mwh is not null
        union all
        select scenario, technology, 'booked', cycle, started_at, discharged_mwh,
            net_emissions_t, net_cost, quadrant, label
        from marts.system_cycles where coalesce(cef_t_per_mwh, ccf_per_mwh) is not null
    )
    select scenario, technology, basis, cycle, started_at, discharged_mwh, emissions_t, cost,
        carriers, concat(technology, ' ', cycle) as cycle_name,
        discharged_mwh / max(discharged_mwh) over (partition by scenario, technology)
            as share_of_largest,
        case quadrant
            when 1 then '1: CO₂ +, cost +' when 2 then '2: CO₂ +, cost −'
            when 3 then '3: CO₂ −, cost +' when 4 then '4: CO₂ −, cost −'
        end as quadrant
    from rated
  metrics: *totals

months:
  description: One row per scenario, technology, basis, region and month.
  sql: |
    select scenario, technology, 'effect' as basis, region,
        strftime(month_starts_at, '%Y-%m') as year_month, discharged_mwh,
        effect_emissions_t as emissions_t, effect_cost as cost
    from marts.monthly_effects
    union all
    select scenario, technology, 'booked', 'all regions', strftime(starts_at, '%Y-%m'),
        sum(discharged_mwh), sum(net_emissions_t), sum(net_cost)
    from marts.storage_steps group by scenario, technology, strftime(starts_at, '%Y-%m')
  metrics: *totals

regions:
  description: One row per scenario, technology, basis and region.
  sql: |
    select scenario, technology, 'effect' as basis, region, discharged_mwh,
        effect_emissions_t as emissions_t, effect_cost as cost
    from marts.regional_factors where effect_cost is not null
    union all
    select scenario, technology, 'booked', region, discharged_mwh, net_emissions_t, net_cost
    from marts.regional_factors where coalesce(net_emissions_t, net_cost) is not null
  metrics: *totals

notes:
  description: What was assumed, and what to beware of. At least one row per scenario.
  sql: |
    select scenario, coalesce(severity, 'info') as severity, coalesce(note, 'None.') as note
    from marts.scenarios left join marts.notes using (scenario)
