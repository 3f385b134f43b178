"""The aviation exhibits that notebooks show."""

from .chapter import chapter_heading, elevated_working, low_risk_summary, step_table
from .charts import area_chart, trend_chart
from .doubts import open_cases, terminal_summary, warnings
from .method import method, readings
from .summary import areas, barriers, entities, headline, matrix, reviews, trend
from .traffic import rates
