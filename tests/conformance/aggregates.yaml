format: 1
include: [parts/header.yaml]
inputs:
  t:
    columns: {x: optional number, w: optional number, name: text}
benchmarks:
  figures:
    levels: [{id: 1, value: 0}]
    rounding: &places {unit: number, places: 4, mode: half_up}
    publication:
      columns:
        rows_in_all:
          value: >-
            count(t)
          rounding: *places
        with_x:
          value: >-
            count(x of t)
          rounding: *places
        distinct:
          value: >-
            count_distinct(x of t)
          rounding: *places
        total:
          value: >-
            sum(x of t)
          rounding: *places
        top:
          value: >-
            sum_of_largest(x of t, 2)
          rounding: *places
        times:
          value: >-
            product(x of t)
          rounding: *places
        low:
          value: >-
            min(x of t)
          rounding: *places
        high:
          value: >-
            max(x of t)
          rounding: *places
        average:
          value: >-
            mean(x of t)
          rounding: *places
        weighted_mean:
          value: >-
            mean(x of t weighted by w)
          rounding: *places
        middle:
          value: >-
            median(x of t)
          rounding: *places
        weighted_median:
          value: >-
            median(x of t weighted by w)
          rounding: *places
        lower:
          value: >-
            median(x of t weighted by w, "lower")
          rounding: *places
        upper:
          value: >-
            median(x of t weighted by w, "upper")
          rounding: *places
        q0:
          value: >-
            quantile(x of t, 0%)
          rounding: *places
        q25:
          value: >-
            quantile(x of t, 25%)
          rounding: *places
        q100:
          value: >-
            quantile(x of t, 100%)
          rounding: *places
        interpolated:
          value: >-
            interpolated_quantile(x of t, 25%)
          rounding: *places
        sample:
          value: >-
            stdev(x of t, "sample")
          rounding: *places
        population:
          value: >-
            stdev(x of t, "population")
          rounding: *places
        some:
          value: >-
            any(x > 3 of t)
        every:
          value: >-
            all(x > 0 of t)
        lightest:
          value: >-
            first(x of t by w)
          rounding: *places
        heaviest:
          value: >-
            last(x of t by w)
          rounding: *places
        names:
          value: >-
            list(name of t)
