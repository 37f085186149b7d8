"""What workers have finished, on disk, so that a command which was stopped can go on."""

from collections.abc import Iterable
from pathlib import Path

from orchestration.dispatch import archive, cache
from orchestration.sweeps.samples import Sample
from orchestration.sweeps.worker import SampleOutcome
from warehouse.folder import Folder


class Files:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def file(self, key: str) -> Path:
        return self._folder / f"{key}.zip"

    def keep_only(self, keys: Iterable[str]) -> None:
        wanted = set(map(self.file, keys))
        cache.delete(path for path in self._folder.iterdir() if path not in wanted)


class Spool(Files):
    """A sweep's mart rows that wait to be published, and its dispatches small enough to keep."""

    def __init__(self, folder: Folder, sweep: str) -> None:
        super().__init__(folder.private(cache.samples_of(sweep)))

    def rows(self, sample: Sample) -> Path:
        return self._folder / f"{sample.number}-{sample.result_hash}.rows"

    def dispatch(self, sample: Sample) -> Path:
        return self.file(sample.solve_key)

    def keep(self, sample: Sample, outcome: SampleOutcome) -> None:
        if outcome.dispatch is not None:
            archive.save(outcome.dispatch, self.dispatch(sample))
        if outcome.rows is not None:
            archive.save(outcome.rows, self.rows(sample))

    def keep_only_dispatch_of(self, samples: Iterable[Sample]) -> None:
        self.keep_only(sample.solve_key for sample in samples)
