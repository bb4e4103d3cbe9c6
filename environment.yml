# conda env create -f environment.yml, in the checkout. A test holds this list against pyproject.toml.
name: multiplexncp
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.4
  - defusedxml>=0.7.1
  - h5py>=3.11
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - joblib>=1.4
  - jupyterlab>=4.2
  - lazy-loader>=0.4
  - matplotlib>=3.9
  - nbconvert>=7.16.5
  - nbformat>=5.10
  - networkx>=3.3
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - papermill>=2.6
  - pooch>=1.8
  - python-dateutil>=2.8.2
  - requests>=2.31
  - scipy>=1.15
  - seaborn>=0.13.2
  - tqdm>=4.66
  - pip
  - pip:
      - --editable .
