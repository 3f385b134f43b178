"""A proposal of railway reference values."""

from functools import partial

from ..errors import refuse
from ..exhibits.rail.proposal import lacking, proposal_letter, value_records
from ..exhibits.rail.quality import finding_line
from ..exhibits.records import Records
from ..inputs.loading import Inputs
from ..language import for_analyst, t
from ..message import msg, span
from ..rail.proposal import propose
from .method import Paper, ResultFile, Work
from .rail import Rail, consultation_papers


class Proposing(Work):
    files = {"reference_values.csv": ResultFile(4, figures=("value",), listed=True)}

    def __init__(self, inputs: Inputs, year: int | None) -> None:
        network, self.stationery = inputs.network(), inputs.stationery
        self.year, first = network.years[-1] if year is None else year, network.rules.first_assessment
        if self.year < first:
            text = t("there is no assessment in {year}. Propose for {first} or later.", year=self.year, first=first)
            raise refuse(inputs.file.path, text)
        self.method, self.proposal = Rail.of(inputs), propose(network, self.year)

    def records(self) -> dict[str, Records]:
        return {"reference_values": value_records(self.proposal)}

    def papers(self) -> dict[str, Paper]:
        years = span(self.proposal.reference_set.years)
        title = msg("Proposal of reference values and safety targets, from {years}", years=years)
        own = Paper("proposal", title, partial(proposal_letter, self.proposal, self.stationery))
        return {"proposal": own} | consultation_papers(self.proposal.assessment, self.stationery)

    @for_analyst()
    def alerts(self) -> list[str]:
        count = len(lacking(self.proposal))
        open_ = [t("NRVs that cannot be proposed yet: {count}. The proposal lists them.", count=count)] * bool(count)
        return [*map(finding_line, self.proposal.findings), *open_]
