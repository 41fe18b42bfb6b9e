"""Write a synthetic case. The same arguments and the same NumPy give the same case.

python benchmarks/generate.py network OUT --stations 154 --seed 1
python benchmarks/generate.py junction OUT --seed 2 --cycle-min 60
"""

from pathlib import Path

import trainplan
from printing import command_parser
from synthetic.lines import TINY_DAY_MIN, fleet, line, single_track, tiny
from synthetic.networks import junction, network
from synthetic.variants import both_directions, copies, with_cycle
from trainplan.io.case_files import case_files, toml_text

__all__ = ["KINDS", "TINY_DAY_MIN", "both_directions", "copies", "with_cycle", "write"]

KINDS = {
    "line": line,
    "fleet": fleet,
    "single-track": single_track,
    "junction": junction,
    "network": network,
    "tiny": tiny,
}


def write(case: trainplan.Case, folder: Path) -> None:
    """Save `case` in a folder that does not exist yet.

    Settings that were never given are left out, so that a release without them can read the case.
    """
    folder.mkdir(parents=True)
    settings = case._model.settings.model_dump(exclude_none=True, exclude_unset=True)
    for name, content in (case_files(case) | {"case.toml": toml_text(settings).encode()}).items():
        (folder / name).write_bytes(content)


def main() -> None:
    parser = command_parser(__doc__)
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("out", type=Path, help="a folder that does not exist yet")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--stations", type=int, help="by default the seed picks; a network has 154")
    parser.add_argument("--days", type=int, help="by default 5; a network has 7")
    parser.add_argument("--cycle-min", type=int, help="ask for a clock-face timetable")
    parser.add_argument("--off-cycle", type=int, default=0, help="trains allowed off the cycle")
    args = parser.parse_args()
    sizes = {name: size for name in ("stations", "days") if (size := getattr(args, name))}
    if args.out.exists():
        parser.error(f"{args.out} exists already")
    if sizes and args.kind == "tiny":
        parser.error("a tiny case's size is fixed")
    if args.off_cycle and not args.cycle_min:
        parser.error("--off-cycle needs --cycle-min")
    try:
        case = KINDS[args.kind](seed=args.seed, **sizes)
        write(
            with_cycle(case, args.cycle_min, args.off_cycle) if args.cycle_min else case, args.out
        )
    except (ValueError, trainplan.InputError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
