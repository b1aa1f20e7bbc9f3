"""A robust random-effects model of all sources on one property, on arrays.

For point k of series (data set) s on liquid l, with the terms φ of `pipeline.equations.surface`:

    ln value_k = φ(T_k, p_k) · (β_l + δ_s) + ε_k

    β_l   the liquid's coefficients: normal about those of the typical liquid
    δ_s   the series' systematic error: Student-t, with the scale  scatter · scale_s
    ε_k   the point's own noise: normal, with a variance for each series

ln scale_s is linear in the series' covariates, with random effects of method, purity, paper, author
and liquid. docs/methods/consensus-model.md has the whole model. The modules, in order of use:

    outliers           removes points far from their own series' curve
    contrasts          reduces each series to orthogonal contrasts: level, slopes, curvature
    pooling            estimates β by iteratively reweighted least squares
    empirical_bayes    estimates the hyperparameters and scale_s
    surfaces           turns β into the published columns
    intervals          fits the width of the 95 % prediction interval
    confidence         combines the local evidence into the 95 % confidence interval
    slopes             does so for the slopes with temperature and pressure
    offsets            measures each source against a reference surface
    random_effects     finds what a source's offsets share across liquids
    cross_validation   scores values and intervals on held-out papers
"""
