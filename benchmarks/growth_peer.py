"""pysrat's side of the growth benchmarks. It runs in pysrat's own environment.

It reads jobs as JSON on stdin, and writes each one's log-likelihood and the CPU time of them all.
"""

import json
import sys
import time
import warnings


def main() -> None:
    import numpy as np
    from pysrat import nhpp
    from pysrat.data import DMetricsData, NHPPData, SMetricsData
    from pysrat.nhpp import models
    from pysrat.nhpp.regression import fit_pr_nhpp

    curves = {
        "goel-okumoto": models.ExponentialNHPP,
        "gamma": models.GammaNHPP,
        "pareto": models.Pareto2NHPP,
        "truncated-normal": models.TruncatedNormalNHPP,
        "log-normal": models.LogNormalNHPP,
        "inflection-s": models.TruncatedLogisticNHPP,
        "log-logistic": models.LogLogisticNHPP,
        "gompertz": models.TruncatedExtremeValueMaxNHPP,
        "log-extreme-max": models.LogExtremeValueMaxNHPP,
        "truncated-extreme-min": models.TruncatedExtremeValueMinNHPP,
        "weibull": models.LogExtremeValueMinNHPP,
    }
    links = {"logit": nhpp.MFLogitNHPP, "probit": nhpp.MFProbitNHPP, "cloglog": nhpp.MFCloglogNHPP}

    def fit(name, series):
        intervals = np.diff(series["times"], prepend=0)
        if name in links:
            columns = series["covariates"]
            metrics = np.array(list(columns.values())).reshape(len(columns), len(intervals)).T
            data = DMetricsData.from_arrays(
                metrics=metrics, fault=np.array(series["counts"]), metrics_name=list(columns)
            )
            return links[name]().fit(data)
        if series["kind"] == "counts":
            data = NHPPData.from_intervals(intervals=intervals, counts=series["counts"])
        else:
            data = NHPPData.from_intervals(
                intervals=intervals, te=series["end"] - series["times"][-1]
            )
        return curves[name]().fit(data)

    def run(job):
        fits = {str(at): fit(job["model"], each) for at, each in enumerate(job["series"])}
        if "design" not in job:
            return float(fits["0"].llf_)
        design = SMetricsData(names=list(fits), metrics=np.array(job["design"]).T)
        return float(fit_pr_nhpp(fits, design, reg="glm")["llf"])

    jobs = json.load(sys.stdin)
    warnings.simplefilter("ignore")
    start = time.process_time()
    llfs = list(map(run, jobs))
    json.dump({"llf": llfs, "cpu": time.process_time() - start}, sys.stdout)


if __name__ == "__main__":
    main()
