{# The share of a capital cost that is paid each year, over `lifetime_years` at `discount_rate`. #}
{% macro recovery_factor() -%}
    case
        when discount_rate = 0 then 1 / lifetime_years
        else discount_rate / (1 - pow(1 + discount_rate, -lifetime_years))
    end
{%- endmacro %}

{#
    The rows of `projects`, each with its rank among the sites that share its `keys`. A site is
    behind another only if their benefits differ by more than either's bound, and else they tie.
#}
{% macro with_ranks(projects, keys) -%}
    (
        select * from {{ projects }}
        inner join (
            select
                {{ keys | join(', ') }},
                one.site,
                1 + count(*) filter (
                    where other.annual_benefit - one.annual_benefit > one.annual_benefit_bound
                    and other.annual_benefit - one.annual_benefit > other.annual_benefit_bound
                ) as rank,
                count(*) - 1 - count(*) filter (
                    where abs(other.annual_benefit - one.annual_benefit) > one.annual_benefit_bound
                    and abs(other.annual_benefit - one.annual_benefit) > other.annual_benefit_bound
                ) as tied_sites
            from {{ projects }} as one
            inner join {{ projects }} as other using ({{ keys | join(', ') }})
            group by all
        ) using ({{ keys | join(', ') }}, site)
    )
{%- endmacro %}

{# Over scenarios whose weights sum to 1. It is unknown if any of its terms is. #}
{% macro weighted_mean(column) -%}
    if(count({{ column }}) = count(*), sum(weight * {{ column }}), null)
{%- endmacro %}
