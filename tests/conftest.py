def pytest_addoption(parser):
    parser.addoption("--regenerate", action="store_true", help="store new reference pictures")
