# For conda users, in a checkout:
#   conda env create -f environment.yml && conda activate phaseproof && pip install --no-deps -e .
name: phaseproof
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - clarabel>=0.10
  - contourpy>=1.2
  - jinja2>=3.1
  - llvmlite>=0.50
  - markupsafe>=2.1
  - matplotlib-base>=3.9
  - mpmath>=1.3
  - numpy>=2.2
  - pandas>=2.2
  - pyarrow>=17
  - pydantic>=2.10
  - pygments
  - python-calamine>=0.4
  - pyyaml>=6.0.1
  - rich>=13
  - scipy>=1.14
  - sympy>=1.14
  - pip:
      - python-flint>=0.9
      - snakemake>=9.27,<10
