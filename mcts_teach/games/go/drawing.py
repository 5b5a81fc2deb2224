"""A Go position as text and as a picture."""

from html import escape

from mcts_teach.games.labels import status
from .grid import COLUMNS
from .rules import Rules


def star_points(size: int) -> list[tuple[int, int]]:
    if size < 7:
        return []
    edge = 3 if size > 11 else 2
    lines = [edge, size - 1 - edge] + ([size // 2] if size % 2 and size > 13 else [])
    centre = [(size // 2, size // 2)] if size % 2 else []
    return [(row, column) for row in lines for column in lines] + centre


def _caption(state: Rules) -> str:
    if state.outcome():
        return f"{status(state)} by {abs(state.score()):g}"
    return status(state) + (", after a pass" if state._passes == 1 else "")


def go_text(state: Rules) -> str:
    rows = [f"{state.size - i:>2} {' '.join(row)}" for i, row in enumerate(state._rows())]
    letters = "   " + " ".join(COLUMNS[: state.size])
    return "\n".join([*rows, letters, f"{_caption(state)} (Black is X)"])


def go_svg(state: Rules) -> str:
    size = state.size
    cell = 30 if size <= 13 else 23
    side = max(cell * (size + 1) + 8, 190)
    at = [(side - cell * (size - 1)) // 2 + 6 + cell * line for line in range(size)]
    down = [cell * (line + 1) - 8 for line in range(size)]
    lines = [
        f"M{at[0]} {y}H{at[-1]}M{x} {down[0]}V{down[-1]}" for x, y in zip(at, down, strict=True)
    ]
    parts = [f'<path d="{"".join(lines)}" stroke="#5d4a22"/>']
    parts += [f'<circle cx="{at[c]}" cy="{down[r]}" r="3"/>' for r, c in star_points(size)]
    for line in range(size):
        parts.append(f'<text x="{at[line]}" y="{down[-1] + cell}">{COLUMNS[line]}</text>')
        parts.append(f'<text x="{at[0] - cell + 4}" y="{down[line] + 4}">{size - line}</text>')
    for action, stone in enumerate(state.board.ravel().tolist()):
        if stone:
            centre = f'cx="{at[action % size]}" cy="{down[action // size]}"'
            fill, contrast = ("#161616", "#fff")[::stone]
            parts.append(f'<circle {centre} r="{cell * 0.47:.1f}" fill="{fill}" stroke="#161616"/>')
            if action == state.last_action:
                parts.append(f'<circle {centre} r="5" fill="none" stroke="{contrast}"/>')
    bottom = down[-1] + cell + 20
    caption = escape(_caption(state))
    parts.append(f'<text x="{side // 2}" y="{bottom}" font-size="13">{caption}</text>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{side}" height="{bottom + 10}" '
        'font-family="sans-serif" font-size="11" text-anchor="middle">'
        f'<rect width="100%" height="100%" rx="6" fill="#e3c581"/>{"".join(parts)}</svg>'
    )
