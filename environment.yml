# conda env create -f environment.yml && conda activate psrdash && psrdash
# Do not add the package `pint`: that units library replaces the files of `pint-pulsar`.
name: psrdash
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - astropy-base>=7.0
  - bokeh>=3.9,<3.10
  - charset-normalizer>=3.4
  - contourpy>=1.3
  - emcee>=3.1.6
  - holoviews>=1.22
  - icalendar>=6.0
  - jinja2>=3.1
  - lazy-loader>=0.4
  - markdown-it-py>=3.0
  - markupsafe>=2.1
  - matplotlib-base>=3.9
  - netcdf4>=1.7.2
  - numba>=0.61,<0.69
  - numpy>=2.0
  - pandas>=2.2.3
  - panel>=1.9.4,<1.10
  - param>=2.4
  - platformdirs>=4.2
  - pyerfa>=2.0
  - requests>=2.32
  - scipy>=1.15
  - tqdm>=4.66
  - xarray>=2025.1
  - pip
  - pip:
      - .  # psrdash, which brings pint-pulsar from PyPI
