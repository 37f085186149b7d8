# Superset's virtual datasets. A filter acts on every dataset that has its column. Each begins with
# the answers. A scenario with an effect is there once more, as booked, so `basis` must be filtered on.

storage:
  description: One row per scenario, technology, basis and region.
  sql: |
    select scenario, technology, basis, region, discharged_mwh, emissions_t, cost
    from answers.storage
    union all
    select scenario, technology, 'booked', region, discharged_mwh, net_emissions_t, net_cost
    from marts.regional_factors
    where effect_cost is not null and coalesce(net_emissions_t, net_cost) is not null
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
  description: One row per scenario and technology, with the answer beside the booked figures.
  sql: |
    with summed as (
        select scenario, technology, basis as answer_basis, currency,
            sum(emissions_t) as emissions_t, sum(cost) as cost, sum(lost_load_cost) as lost_load_cost
        from answers.storage group by all
    )
    select summed.*, net_emissions_t, net_cost
    from summed join marts.system_factors using (scenario, technology)

cycles:
  description: One row per closed system cycle and basis.
  sql: |
    with rated as (
        select scenario, technology, basis, cycle, started_at, discharged_mwh, emissions_t, cost,
            quadrant, concat_ws(', ', 'more ' || ran_more, 'less ' || ran_less) as carriers
        from answers.cycles
        where not is_open and discharged_mwh > 0 and coalesce(emissions_t, cost) is not null
        union all
        select scenario, technology, 'booked', cycle, started_at, discharged_mwh,
            net_emissions_t, net_cost, quadrant, label
        from marts.system_cycles
        where effect_cost is not null and coalesce(cef_t_per_mwh, ccf_per_mwh) is not null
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
    select scenario, technology, basis, 'all regions' as region,
        strftime(local_starts_at, '%Y-%m') as year_month, sum(discharged_mwh) as discharged_mwh,
        sum(emissions_t) as emissions_t, sum(cost) as cost
    from answers.steps where basis in ('booked', 'signal') group by all
    union all
    select scenario, technology, basis, region, strftime(month_starts_at, '%Y-%m'),
        months.discharged_mwh, effect_emissions_t, effect_cost
    from marts.monthly_effects as months join answers.storage using (scenario, technology, region)
    union all
    select scenario, technology, 'booked', 'all regions', strftime(starts_at, '%Y-%m'),
        sum(discharged_mwh), sum(net_emissions_t), sum(net_cost)
    from marts.storage_steps where effect_cost is not null
    group by scenario, technology, strftime(starts_at, '%Y-%m')
  metrics: *totals

notes:
  description: What was assumed, and what to beware of. At least one row per scenario.
  sql: |
    select scenario, coalesce(severity, 'info') as severity, coalesce(note, 'None.') as note
    from marts.scenarios left join marts.notes using (scenario)
