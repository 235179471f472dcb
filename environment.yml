# conda env create -f environment.yml && conda activate qlib-course && qlib start
name: qlib-course
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyterlab>=4.4.10,<5
  - latex2mathml>=3.77
  - markdown-it-py>=3
  - matplotlib>=3.9
  - mdit-py-plugins>=0.4
  - nbgrader>=0.9.5,<0.10
  - nbval>=0.11
  - numba>=0.60
  - numpy>=2.0
  - openpyxl>=3.1
  - psutil>=6
  - python-calamine>=0.4
  - rich>=13.7
  - scipy>=1.13
  - typer>=0.17.5
  - python-tzdata>=2024.1
  - pip
  - pip:
      - --editable .
