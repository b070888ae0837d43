import { Controller, Get, Header, Redirect } from '@nestjs/common';
import { ApiExcludeEndpoint, ApiProperty, ApiTags } from '@nestjs/swagger';
import { prometheusContentType } from 'prom-client';
import { Database } from '../database/database';
import { Route } from '../http/route.decorator';
import { Metrics } from './metrics.service';

class HealthDto {
  @ApiProperty({ enum: ['ok'] }) status!: 'ok';
}

@Controller()
@ApiTags('Operations')
export class OperationsController {
  constructor(
    private readonly database: Database,
    private readonly metrics: Metrics,
  ) {}

  @Get()
  @Route('open', { summary: 'Go to Swagger UI', status: 302 })
  @ApiExcludeEndpoint()
  @Redirect()
  root(): { url: string } {
    return { url: '/docs' };
  }

  @Get('healthz')
  @Route('open', { summary: 'Check that the process is up', returns: HealthDto })
  health(): HealthDto {
    return { status: 'ok' };
  }

  @Get('readyz')
  @Route('open', {
    summary: 'Check that the database answers',
    returns: HealthDto,
    errors: { 503: 'It does not.' },
  })
  async ready(): Promise<HealthDto> {
    await this.database.all('SELECT name FROM installation LIMIT 1');
    return { status: 'ok' };
  }

  @Get('metrics')
  @Header('Content-Type', prometheusContentType)
  @Route(['admin'], { summary: "Get this instance's Prometheus metrics", returns: ['text/plain'] })
  prometheus(): Promise<string> {
    return this.metrics.registry.metrics();
  }
}
