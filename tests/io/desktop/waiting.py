import contextlib

import anyio


async def until(condition):
    with anyio.fail_after(20):
        while not condition():  # noqa: ASYNC110
            await anyio.sleep(0.01)


@contextlib.asynccontextmanager
async def running(service, *arguments):
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(service, *arguments)
        yield
        tasks.cancel_scope.cancel()
