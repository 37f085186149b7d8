cyclewise:
  target: build
  outputs:
    build:
      type: duckdb
      path: "{{ env_var('CYCLEWISE_BUILD_DB', 'build.duckdb') }}"
      schema: marts
      threads: 2
      config_options:
        autoinstall_known_extensions: false
        autoload_known_extensions: false
      plugins:
        - module: udfs.plugin
