"""The railway exhibits that notebooks show."""

from .brief import in_brief
from .chapter import chapter_heading, path_taken
from .chart import entity_chart
from .firmness import figures_to_consult_on, margin_table, other_readings
from .method import method, readings
from .needs import still_to_supply
from .quality import data_quality
from .step_tables import mwa_table, nrv_table, step_1_table, step_2_table, step_3_table, step_4_table
from .summary import duties, earlier_assessments, headline, provisional, verdict_grid
from .targets import cost_benefit_list, nrv_grid, pooled_working, target_table
from .toll import toll_chart, toll_working
from .working import entity_working, indicator_working
