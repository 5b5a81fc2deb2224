import pytest
from playwright.sync_api import expect

from mcts_teach import MCTS, RolloutEvaluator, TicTacToe

pytestmark = pytest.mark.slow

LABEL = "</script><b>x"
CELLS = [
    "from mcts_teach import *\nfrom mcts_teach.viz import *",
    "fork = TicTacToe.from_moves([0, 4, 8, 2])",
    "result = MCTS(RolloutEvaluator(seed=0)).run(fork, 12, trace=True)",
    "Stepper(result)",
    "PerspectiveFlip(TicTacToe(), [0, 1], 0.6)",
    "PuctExplorer(priors=[0.6, 0.3, 0.1], q=[0.1, 0.2, 0.5], visits=[5, 2, 1])",
    "GrowingTree(TicTacToe.from_moves([0, 1, 2, 4, 5]))",
    "Play(TicTacToe.from_moves([0, 4]), MCTS(SolverEvaluator()), 200)",
    "TreeView(MCTS(RolloutEvaluator(seed=0)).run(ConnectFour(), 2100))",
    f"label = {LABEL!r}\n"
    "game = GraphGame({label: (0, {label: 'end'}), 'end': (1, 1)}, player_names=(label, 'W'))\n"
    "labelled = MCTS(UniformEvaluator()).run(game, 2, trace=True)\n"
    "display(Stepper(labelled, simulation=1), PerspectiveFlip(game, [0]), labelled)\n"
    "Play(game, MCTS(UniformEvaluator()))",
]


@pytest.fixture(scope="module")
def tab(run_cells):
    return run_cells(*CELLS)


def press(widget, name):
    widget.get_by_role("button", name=name, exact=True).click()


def signed(value):
    return f"{value:+.2f}".replace("-", "−") if value else "0.00"


def test_clicking_through_backups_shows_the_signs_in_the_trace(tab):
    result = MCTS(RolloutEvaluator(seed=0)).run(TicTacToe.from_moves([0, 4, 8, 2]), 12, trace=True)
    stepper, seen = tab.widgets("stepper").first, set()
    for event in result.trace.events:
        expect(stepper.locator(".mt-chip[aria-pressed=true]")).to_have_attribute(
            "data-phase", event.phase
        )
        if event.phase == "backup":
            card = stepper.locator(f'[data-node="{event.node}"]')
            expect(card.locator(".mt-pill")).to_have_text(signed(event.value))
            expect(card).to_contain_text(f"N {event.visits}")
            seen.add(event.value)
        if event.phase == "select":
            score = next(option.score for option in event.options if option.node == event.chosen)
            expect(stepper.locator(".mt-marked td").last).to_have_text(signed(score))
        stepper.get_by_role("button", name="Next").dispatch_event("click")
    assert {-1, 1} <= seen


def test_the_stepper_scrubs_plays_and_goes_back_by_simulation(tab):
    stepper = tab.widgets("stepper").first
    counter = stepper.locator(".mt-counter")
    stepper.get_by_label("Move by").select_option("simulation")
    stepper.get_by_label("Position in the search").fill("9")
    expect(counter).to_have_text("Simulation 9 of 12")
    press(stepper, "Back")
    expect(counter).to_have_text("Simulation 8 of 12")
    press(stepper, "Play")
    expect(counter).to_have_text("Simulation 12 of 12")


def test_the_value_climbs_and_changes_sign(tab):
    flip = tab.widgets("perspective").first
    press(flip, "Climb one step")
    press(flip, "Climb one step")
    expect(flip.locator(".mt-value")).to_have_text(["+0.60", "−0.60", "+0.60"])
    press(flip, "O")
    expect(flip.locator(".mt-value")).to_have_text(["−0.60"] * 3)
    flip.get_by_label("Forget the flip").check()
    expect(flip.locator("text.mt-wrong")).to_have_count(1)


def test_a_visit_lowers_the_winners_bonus(tab):
    explorer = tab.widgets("puct")
    expect(explorer.locator(".mt-winner")).to_contain_text("U 0.23")
    press(explorer, "Visit the winner")
    expect(explorer.locator(".mt-puct-row").last).to_contain_text("U 0.16")


def test_the_tree_grows_where_it_is_clicked(tab):
    tree = tab.widgets("tree").first
    tree.locator('[data-node="0"] rect').first.click()
    expect(tree.locator(".mt-node")).to_have_count(5)
    tree.locator('[data-node="4"] circle').click()
    expect(tree.locator(".mt-sentence")).to_contain_text("Nodes: 8. Boards made: 2.")


def test_the_search_answers_a_threat_made_by_keyboard(tab):
    play = tab.widgets("play").first
    play.get_by_label("Play 1").press("Enter")
    expect(play.locator(".mt-sentence")).to_contain_text("played 2")


def test_two_thousand_nodes_draw_and_zoom_into_cards(tab):
    tree = tab.widgets("tree").nth(1)
    assert tree.locator(".mt-node").count() >= 2000
    cards = tree.locator(".mt-card").count()
    for _ in range(7):
        press(tree, "Zoom in")
    assert tree.locator(".mt-card").count() > cards


def test_labels_stay_text(tab):
    output = tab.page.locator(".jp-OutputArea").last
    for kind in (".mt-kind-stepper", ".mt-kind-perspective", ".mt-kind-play", ".jp-RenderedHTML"):
        expect(output.locator(kind)).to_contain_text(LABEL)
    expect(output.locator("b")).to_have_count(0)
