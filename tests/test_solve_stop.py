"""What the stop button leaves of a solve."""

SOLVE = "qaoa.Solve(ctx, inst, qaoa.Options{Depth: 2000})"


def stop_once_it_plots(kernel, code):
    kernel.ok("inst := must(cvrp.Random(cvrp.RandomOptions{Customers: 9, Grid: 100}))\nvar gaps []float64")
    run = kernel.send(code)
    kernel.read_until(lambda: run.idle or any("<polyline" in shown.get("text/html", "") for shown in run.displays))
    kernel.manager.interrupt_kernel()
    kernel.finish(run)
    assert [error["ename"] for error in run.contents("error")] == ["Interrupted"]
    assert not any(left["text/plain"] for left in run.displays)


def test_the_next_cell_has_the_best_so_far(kernel):
    stop_once_it_plots(kernel, f"res, err := {SOLVE}\ngaps = append(gaps, res.Gap)")
    after = kernel.ok("fmt.Print(gaps, errors.Is(err, context.Canceled), res.Stopped, res.Gap < res.Before.Gap)\nres")
    assert after.stdout == "[] true true true"
    assert all("stopped early" in after.result[form] for form in ("text/plain", "text/html"))


def test_must_lets_no_unfinished_number_through(kernel):
    stop_once_it_plots(kernel, f"gaps = append(gaps, must({SOLVE}).Gap)")
    assert kernel.value("len(gaps)") == "0"
