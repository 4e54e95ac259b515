"""The full reference, in APA style, of each work that a report cites. Families hold their own."""

WORKS: dict[str, str] = {
    "Bach, 2008": (
        "Bach, F. R. (2008). Bolasso: Model consistent lasso estimation through the bootstrap. In "
        "Proceedings of the 25th International Conference on Machine Learning (pp. 33–40). "
        "Association for Computing Machinery. https://doi.org/10.1145/1390156.1390161"
    ),
    "Bécu, Grandvalet, Ambroise and Dalmasso, 2015": (
        "Bécu, J.-M., Grandvalet, Y., Ambroise, C., & Dalmasso, C. (2015). Beyond support in "
        "two-stage variable selection. arXiv. https://arxiv.org/abs/1505.07281"
    ),
    "Bell and McCaffrey, 2002": (
        "Bell, R. M., & McCaffrey, D. F. (2002). Bias reduction in standard errors for linear "
        "regression with multi-stage samples. Survey Methodology, 28(2), 169–181."
    ),
    "Belloni, Chernozhukov and Hansen, 2014": (
        "Belloni, A., Chernozhukov, V., & Hansen, C. (2014). Inference on treatment effects after "
        "selection among high-dimensional controls. The Review of Economic Studies, 81(2), "
        "608–650. https://doi.org/10.1093/restud/rdt044"
    ),
    "Fan and Li, 2001": (
        "Fan, J., & Li, R. (2001). Variable selection via nonconcave penalized likelihood and its "
        "oracle properties. Journal of the American Statistical Association, 96(456), 1348–1360. "
        "https://doi.org/10.1198/016214501753382273"
    ),
    "Fan and Lv, 2008": (
        "Fan, J., & Lv, J. (2008). Sure independence screening for ultrahigh dimensional feature "
        "space. Journal of the Royal Statistical Society: Series B, 70(5), 849–911. "
        "https://doi.org/10.1111/j.1467-9868.2008.00674.x"
    ),
    "Fan, Samworth and Wu, 2009": (
        "Fan, J., Samworth, R., & Wu, Y. (2009). Ultrahigh dimensional feature selection: Beyond "
        "the linear model. Journal of Machine Learning Research, 10, 2013–2038."
    ),
    "Furnival and Wilson, 1974": (
        "Furnival, G. M., & Wilson, R. W., Jr. (1974). Regressions by leaps and bounds. "
        "Technometrics, 16(4), 499–511. https://doi.org/10.1080/00401706.1974.10489231"
    ),
    "George and McCulloch, 1993": (
        "George, E. I., & McCulloch, R. E. (1993). Variable selection via Gibbs sampling. Journal "
        "of the American Statistical Association, 88(423), 881–889. "
        "https://doi.org/10.1080/01621459.1993.10476353"
    ),
    "Goeman and Finos, 2012": (
        "Goeman, J. J., & Finos, L. (2012). The inheritance procedure: Multiple testing of "
        "tree-structured hypotheses. Statistical Applications in Genetics and Molecular Biology, "
        "11(1), Article 11. https://doi.org/10.1515/1544-6115.1554"
    ),
    "Held, Sabanés Bové and Gravestock, 2015": (
        "Held, L., Sabanés Bové, D., & Gravestock, I. (2015). Approximate Bayesian model selection "
        "with the deviance statistic. Statistical Science, 30(2), 242–257. "
        "https://doi.org/10.1214/14-STS510"
    ),
    "Holm, 1979": (
        "Holm, S. (1979). A simple sequentially rejective multiple test procedure. Scandinavian "
        "Journal of Statistics, 6(2), 65–70."
    ),
    "MacKinnon and White, 1985": (
        "MacKinnon, J. G., & White, H. (1985). Some heteroskedasticity-consistent covariance "
        "matrix estimators with improved finite sample properties. Journal of Econometrics, 29(3), "
        "305–325. https://doi.org/10.1016/0304-4076(85)90158-7"
    ),
    "Meinshausen, 2007": (
        "Meinshausen, N. (2007). Relaxed lasso. Computational Statistics & Data Analysis, 52(1), "
        "374–393. https://doi.org/10.1016/j.csda.2006.12.019"
    ),
    "Meinshausen, 2008": (
        "Meinshausen, N. (2008). Hierarchical testing of variable importance. Biometrika, 95(2), "
        "265–278. https://doi.org/10.1093/biomet/asn007"
    ),
    "Meinshausen and Bühlmann, 2010": (
        "Meinshausen, N., & Bühlmann, P. (2010). Stability selection. Journal of the Royal "
        "Statistical Society: Series B, 72(4), 417–473. "
        "https://doi.org/10.1111/j.1467-9868.2010.00740.x"
    ),
    "Meinshausen, Meier and Bühlmann, 2009": (
        "Meinshausen, N., Meier, L., & Bühlmann, P. (2009). P-values for high-dimensional "
        "regression. Journal of the American Statistical Association, 104(488), 1671–1681. "
        "https://doi.org/10.1198/jasa.2009.tm08647"
    ),
    "Nevo and Ritov, 2017": (
        "Nevo, D., & Ritov, Y. (2017). Identifying a minimal class of models for high-dimensional "
        "data. Journal of Machine Learning Research, 18(24), 1–29."
    ),
    "Sellke, Bayarri and Berger, 2001": (
        "Sellke, T., Bayarri, M. J., & Berger, J. O. (2001). Calibration of p values for testing "
        "precise null hypotheses. The American Statistician, 55(1), 62–71. "
        "https://doi.org/10.1198/000313001300339950"
    ),
    "Tibshirani, 1996": (
        "Tibshirani, R. (1996). Regression shrinkage and selection via the lasso. Journal of the "
        "Royal Statistical Society: Series B, 58(1), 267–288. "
        "https://doi.org/10.1111/j.2517-6161.1996.tb02080.x"
    ),
    "Wang, Sarkar, Carbonetto and Stephens, 2020": (
        "Wang, G., Sarkar, A., Carbonetto, P., & Stephens, M. (2020). A simple new approach to "
        "variable selection in regression, with application to genetic fine mapping. Journal of "
        "the Royal Statistical Society: Series B, 82(5), 1273–1300. "
        "https://doi.org/10.1111/rssb.12388"
    ),
    "Xu and Fisher, 2022": (
        "Xu, N., & Fisher, T. C. G. (2022). Solar: Stable and ultrafast variable selection for "
        "high dimensional and large-scale data [Manuscript]. School of Economics, University of "
        "Sydney. A version under another title is at https://arxiv.org/abs/2007.15707"
    ),
    "Zhang, 2010": (
        "Zhang, C.-H. (2010). Nearly unbiased variable selection under minimax concave penalty. "
        "The Annals of Statistics, 38(2), 894–942. https://doi.org/10.1214/09-AOS729"
    ),
    "Zou, 2006": (
        "Zou, H. (2006). The adaptive lasso and its oracle properties. Journal of the American "
        "Statistical Association, 101(476), 1418–1429. https://doi.org/10.1198/016214506000000735"
    ),
    "Zou and Hastie, 2005": (
        "Zou, H., & Hastie, T. (2005). Regularization and variable selection via the elastic net. "
        "Journal of the Royal Statistical Society: Series B, 67(2), 301–320. "
        "https://doi.org/10.1111/j.1467-9868.2005.00503.x"
    ),
}
