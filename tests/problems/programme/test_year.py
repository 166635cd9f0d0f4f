"""Faults that only show over a whole year of weeks."""

import pandas as pd

import maintopt

START = {"start_date": "2027-01-04"}


def test_a_task_with_no_date_gets_all_of_its_jobs_in_the_year():
    often = ["Yearly", "Quarterly", "6 months", "Monthly"] * 20
    tasks = pd.DataFrame({"Equipment": range(80), "Task": "Service", "Frequency": often, "Hours": 4})
    assert maintopt.solve(tasks, overrides=START).items.jobs.tolist() == [1, 4, 2, 12] * 20


def test_a_job_that_no_week_has_room_for_is_named():
    tasks = pd.DataFrame({"Equipment": ["P1"], "Task": "Overhaul", "Frequency": "Yearly", "Hours": 60})
    result = maintopt.solve(tasks, overrides=START | {"capacity": 40})
    assert result.status == "infeasible" and "P1: Overhaul takes 60 hours" in " ".join(result.story.lead)


def test_a_column_of_a_spreadsheets_serial_numbers_is_dates(write):
    path = write("list.csv", "Equipment,Task,Frequency,Hours,Next due\nP1,Service,Yearly,4,46447\n")
    assert maintopt.solve(path, overrides=START).items.next_due.tolist() == ["2027-03-01"]
