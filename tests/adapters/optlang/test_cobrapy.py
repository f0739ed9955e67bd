"""COBRApy with only the solver's name changed, beside GLPK."""

import multiprocessing
import pickle

import numpy as np
import pytest

cobra = pytest.importorskip("cobra")

from cobra import flux_analysis as analysis  # noqa: E402

import surfacelp  # noqa: E402

GROWTH = 0.8739215069684


@pytest.fixture(scope="module")
def textbook(bundled):
    return bundled("textbook")


@pytest.fixture
def model(textbook):
    model = textbook.copy()
    model.solver = "surfacelp"
    return model


def deletions(model, genes=None, **options):
    found = analysis.single_gene_deletion(model, genes, **{"processes": 1} | options)
    return found.growth.set_axis([min(ids) for ids in found.ids]).sort_index()


def variability(model, reactions=None, **options):
    return analysis.flux_variability_analysis(model, reactions, **{"processes": 1} | options)


def agree(ours, theirs):
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-5)


def test_each_method_has_a_name_and_the_default_stays(model):
    assert cobra.Model().problem.__name__.startswith("optlang.")
    for method in surfacelp.methods():
        assert cobra.util.solver.solvers[method].method == method
    model.solver = "dual_simplex"
    assert cobra.util.solver.check_solver(model.problem.__name__) is model.problem
    assert model.slim_optimize() == pytest.approx(GROWTH)


ANALYSES = {
    "prices": lambda m: m.optimize().shadow_prices[["glc__D_e", "o2_e", "nh4_e"]],
    "reduced costs": lambda m: m.optimize().reduced_costs[["EX_glc__D_e", "ATPM"]],
    "parsimonious": lambda m: analysis.pfba(m).fluxes,
    "variability": lambda m: variability(m, fraction_of_optimum=0.9, pfba_factor=1.1),
    "loopless": lambda m: analysis.loopless_solution(m).fluxes,
    "deletions": deletions,
    "blocked": lambda m: sorted(map(m.reactions.index, analysis.find_blocked_reactions(m, processes=1))),
    "medium": lambda m: cobra.medium.minimal_medium(m, 0.5).sum(),
    "envelope": lambda m: analysis.production_envelope(m, "EX_o2_e", points=5).flux_maximum,
}


@pytest.mark.parametrize("name", ANALYSES)
def test_an_analysis_agrees_and_leaves_the_model_as_it_was(name, model, textbook):
    agree(ANALYSES[name](model), ANALYSES[name](textbook.copy()))
    assert model.slim_optimize() == pytest.approx(GROWTH)


def test_a_block_undoes_every_kind_of_change(model, textbook):
    found = []
    for each in model, textbook.copy():
        with each:
            each.genes.b4025.knock_out()
            each.remove_reactions([each.reactions.CYTBD])
            each.remove_metabolites([each.metabolites.h_e])
            each.reactions.ATPM.add_metabolites({"h2o_c": -1})
            each.add_boundary(each.metabolites.pyr_c, "sink", lb=-1)
            with each:
                each.objective = "EX_etoh_e"
                found.append(each.slim_optimize())
            found.append(each.slim_optimize())
        assert each.slim_optimize() == pytest.approx(GROWTH)
    agree(found[:2], found[2:])
    assert len(set(np.round([*found, GROWTH], 5))) == 3


def test_the_solver_can_be_changed_for_a_block(textbook):
    with textbook.copy() as model:
        model.solver = "surfacelp"
        assert model.slim_optimize() == pytest.approx(GROWTH)
    assert (model.problem, model.slim_optimize()) == (textbook.problem, pytest.approx(GROWTH))


def test_a_model_can_be_built_on_it(bundled, monkeypatch):
    monkeypatch.setattr(cobra.Configuration(), "solver", "surfacelp")
    model = bundled("textbook")
    assert (model.problem.method, model.slim_optimize()) == ("surfacelp", pytest.approx(GROWTH))
    assert "EX_glc__D_e" in str(model.summary())


@pytest.mark.parametrize("copied", [cobra.Model.copy, lambda it: pickle.loads(pickle.dumps(it))])
def test_a_copy_goes_its_own_way(model, copied):
    model.slim_optimize()
    other = copied(model)
    assert other.reactions.PGI.flux == model.reactions.PGI.flux
    other.reactions.EX_o2_e.lower_bound = 0
    assert (other.slim_optimize(), model.slim_optimize()) == pytest.approx((0.21166295, GROWTH))


@pytest.mark.parametrize("start", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def test_workers_give_the_same(model, start, monkeypatch):
    alone = deletions(model)
    monkeypatch.setattr(multiprocessing, "Pool", multiprocessing.get_context(start).Pool)
    agree(deletions(model, processes=2), alone)


def test_an_infeasible_model_is_reported_as_with_glpk(model):
    model.reactions.ATPM.lower_bound = 999
    assert np.isnan(model.slim_optimize())
    with pytest.warns(UserWarning, match="infeasible"):
        assert model.optimize().status == "infeasible"
    with pytest.raises(cobra.exceptions.Infeasible):
        model.slim_optimize(error_value=None)


def test_an_analysis_that_needs_integers_is_refused(model):
    with pytest.raises(surfacelp.InputError, match=r"Variable 'y_\w+' is integer"):
        analysis.room(model)
    assert model.slim_optimize() == pytest.approx(GROWTH)


@pytest.mark.parametrize("name", ["iJO1366", "salmonella"])
def test_a_genome_scale_model_agrees(name, bundled):
    """A sample. tools/check_applications.py takes every reaction and gene."""
    model, found = bundled(name), []
    reactions, genes = model.reactions[::60], model.genes[::30]
    for model.solver in "glpk", "surfacelp":
        ranges = variability(model, reactions).values.ravel()
        found.append([model.slim_optimize(), analysis.pfba(model).objective_value, *ranges])
        found[-1].extend(deletions(model, genes))
    agree(*found)
    if name == "iJO1366":
        # Growth needs this tiny flux. From some bases GLPK says 0, which is within its tolerance.
        for gene in genes[:20]:
            deletions(model, [gene])
            assert variability(model, ["I2FE2ST"]).minimum.item() == pytest.approx(2.75064108e-5, rel=1e-6)


@pytest.mark.parametrize("solver", ["halem", "surfacelp"])
@pytest.mark.parametrize(("name", "oxygen"), [("iJO1366", 17.578934), ("salmonella", 11.562531)])
def test_a_genome_scale_model_runs_no_loop_at_its_bounds(name, oxygen, solver, bundled):
    model = bundled(name)
    model.solver = solver
    fluxes = model.optimize().fluxes
    assert -fluxes["EX_o2_e"] == pytest.approx(oxygen) and abs(fluxes).max() < 500


def test_the_manuals_examples_run(run_blocks):
    assert run_blocks("optlang.md")["growth"] == pytest.approx(GROWTH)
