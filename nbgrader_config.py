"""nbgrader's settings for this course. docs/instructor-guide.md shows the commands."""

c = get_config()  # noqa: F821  (nbgrader supplies it)

c.CourseDirectory.course_id = "queueing"

# nbgrader's own stub raises NotImplementedError, which would stop Run All at the first question.
c.ClearSolutions.code_stub = {"python": "# Write your answer in this cell."}

# A check stops an endless loop itself, within 20 seconds. This leaves it room to say so.
c.Execute.timeout = 60

# Further limits on each notebook, in `qlib class grade`.
# c.QlibClass.notebook_seconds = 900
# c.QlibClass.memory_mb = 2048
# c.QlibClass.visible_folders = ["/srv/data"]  # students' code may read these too

# Packages that students may import besides the course's own. Install them first.
# c.QlibClass.packages = ["pandas", "sympy"]

# By default, feedback pages show the hidden tests.
c.GenerateFeedback.preprocessors = [
    "nbgrader.preprocessors.GetGrades",
    "nbgrader.preprocessors.ClearHiddenTests",
    "nbconvert.preprocessors.CSSHTMLHeaderPreprocessor",
]

# Due dates are typed and shown in this time zone.
# c.QlibClass.timezone = "Europe/Amsterdam"

# Late work loses nothing unless you set a policy here. `qlib class due ps07` puts it into words.
# c.QlibClass.late_penalty = 0.1  # this share of the available marks is lost for each unit begun
# c.QlibClass.late_unit = "day"  # or "hour"
# c.QlibClass.late_grace_minutes = 15  # work no later than this loses nothing
# c.QlibClass.late_cutoff_hours = 72  # work later than this earns 0
c.AssignLatePenalties.plugin_class = "qlib.classroom.deadlines.LatePlugin"

# To hand out and collect with nbgrader's exchange, name a folder that everyone can write to:
# c.Exchange.root = "/srv/nbgrader/exchange"
